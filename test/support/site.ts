import { once } from 'node:events';
import { afterAll, beforeAll, expect } from 'vitest';
import { run } from '../../packages/cli/src/library.ts';
import { start } from './command.ts';
import { newFolder } from './folders.ts';

/** Runs scenes that must succeed into a catalog, and gives their results. */
export async function fill(out, inputs, options) {
  const results = await run({ inputs, out, threads: 1, ...options });
  expect(results).not.toHaveLength(0);
  expect(results.flatMap(({ error }) => error ?? [])).toEqual([]);
  return results;
}

/** `verdigrid serve` on a catalog that `prepare` fills, for all of a suite's tests. */
export function useSite(prepare, flags = []) {
  const site = { folder: newFolder() };
  beforeAll(async () => {
    site.results = await prepare(site.folder);
    const { child, ended } = start(['serve', site.folder, '--port', '0', ...flags]);
    const failed = ended.then(({ stderr }) => Promise.reject(new Error(stderr)));
    const [address] = await Promise.race([once(child.stdout, 'data'), failed]);
    site.origin = new URL(address).origin;
    site.stop = () => child.kill();
    site.get = (path, options) => fetch(new URL(path, site.origin), options);
    site.json = async (path, options) => (await site.get(path, options)).json();
  });
  afterAll(() => site.stop?.());
  return site;
}
