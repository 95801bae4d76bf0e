// The linter holds each import to the dependencies and exports in these manifests. This holds the manifests to the layers.

import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readJson } from '#test/results.ts';

const LAYERS = ['core', 'methods', 'stac', 'operations', 'server', 'service', 'dashboard', 'cli', 'functions', 'infra'];

const root = readJson('package.json');
const workspaces = root.workspaces.map((folder) => ({ folder, ...readJson(`${folder}/package.json`) }));
const names = LAYERS.map((layer) => `@verdigrid/${layer}`);

test('the workspaces are the layers', () => {
  expect(workspaces.map(({ name }) => name)).toEqual(names);
});

test.each(workspaces)('$name depends only on the layers above it, and has a README', (workspace) => {
  const { folder, name, dependencies, devDependencies } = workspace;
  const own = Object.keys({ ...dependencies, ...devDependencies }).filter((other) => other.startsWith('@verdigrid/'));
  expect(names.slice(0, names.indexOf(name))).toEqual(expect.arrayContaining(own));
  expect(existsSync(`${folder}/README.md`)).toBe(true);
});

test('what the published package leaves unbundled has the version that the workspaces are tested with', () => {
  const published = Object.entries({ ...root.dependencies, ...root.peerDependencies });
  const inWorkspaces = (name) => [...new Set(workspaces.flatMap(({ dependencies }) => dependencies[name] ?? []))];
  expect(published.map(([name]) => [name, inWorkspaces(name)])).toEqual(
    published.map(([name, range]) => [name, [range]]),
  );
});
