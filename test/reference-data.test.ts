import { globSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DATA_PARTS, dataPath } from '#test/needs.ts';

const page = readFileSync('docs/reference-data.md', 'utf8');

test.each(DATA_PARTS)('docs/reference-data.md has a section on %s', (name) => {
  expect(page.split('\n')).toContain(`### ${name}`);
});

test('a test can read no other part, even by a name that it computes', () => {
  const unlisted = 's2-elsewhere/item.json';
  expect(() => dataPath(unlisted)).toThrow('add "s2-elsewhere" to DATA_PARTS');
});

// A suite that lacks the data is skipped before it asks for a path, so its source is read too.
test('every name that is written in a call of dataPath is one of those parts', () => {
  const sources = globSync('{packages,stac,functions,infra,test}/**/*.ts', {
    exclude: ['**/node_modules/**'],
  }).map((path) => readFileSync(path, 'utf8'));
  const names = sources.flatMap((text) =>
    [...text.matchAll(/dataPath\(\s*['`]([\w.-]+)['`/]/g)].map(([, name]) => name),
  );
  expect(names).toContain('s2-bolzano');
  expect(names.filter((name) => !DATA_PARTS.includes(name))).toEqual([]);
});
