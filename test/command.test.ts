import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { jsonLines, start, verdigrid } from '#test/command.ts';
import { filesIn, newFolder } from '#test/folders.ts';
import { checksums, runDone } from '#test/results.ts';
import { sentinelScene, texture } from '#test/scenes.ts';
import { serve, serveFolder } from '#test/servers.ts';

test('run prints a line of JSON for each scene, and goes on after one that fails', async () => {
  const out = newFolder();
  const { code, stdout, stderr } = await verdigrid(['run', 'absent.json', sentinelScene(), '--out', out, '--json']);
  expect(jsonLines(stdout)).toMatchObject([
    {
      id: 'absent.json',
      status: 'failed',
      error: expect.stringMatching(/^NotFoundError: .*absent.json does not exist/),
    },
    {
      id: 'synthetic',
      status: 'done',
      item: join(out, 'collections/sentinel-2-l2a/items/synthetic/item.json'),
      products: ['ndvi', 'lai', 'fpar'],
      skipped: { evi: 'the scene has no blue band', lst: 'the scene has no thermal band' },
    },
  ]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/2 scenes in .* s: 1 done, 1 failed/)]);
});

test('a product asked for by name fails, and nothing is published', async () => {
  const out = newFolder();
  const { code, stderr } = await verdigrid(['run', sentinelScene(), '--out', out, '--products', 'ndvi,lst']);
  expect([code, stderr, filesIn(out)]).toEqual([
    1,
    expect.stringContaining('cannot give lst: the scene has no thermal band'),
    [],
  ]);
});

test.each([
  [[], 'Usage: verdigrid'],
  [['rn'], 'Did you mean run?'],
  [['run', 'a.json'], "required option '--out <catalog>'"],
  [['run', 'a.json', '--out', 'o', '--products', 'nvdi'], 'Did you mean "ndvi"?'],
  [['run', 'a.json', '--out', 'o', '--threads', '0'], 'threads: expected a whole number'],
  [['run', 'a.json', '--out', 'o', '--bbox', '1,2,3'], 'bbox: expected four numbers'],
  [['run', 'a.json', '--out', 'o', '--bbox', '1,2,3,4', '--aoi', 'a.json'], 'not both'],
  [['run', 'a.json', '--out', 'o', '--config', 'absent.json'], 'absent.json does not exist'],
  [['run', 'a.json', '--out', 'https://127.0.0.1/o'], 'cannot hold a catalog'],
])('the wrong call %j exits with 2', async (args, message) => {
  const cwd = newFolder();
  expect(await verdigrid(args, { cwd })).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(filesIn(cwd)).toEqual([]);
});

test('a server that is down is no wrong call', async () => {
  const down = await serve((_, response) => response.writeHead(503, { 'retry-after': '0.01' }).end());
  const call = [
    'classify',
    `${down}/item.json`,
    '--out',
    newFolder(),
    '--model',
    'test/promises/format-1/classifier.json',
  ];
  expect(await verdigrid(call)).toMatchObject({ code: 1, stderr: expect.stringContaining('503') });
});

test('help shows examples', async () => {
  expect(await verdigrid(['run', '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('verdigrid run scene/item.json'),
  });
});

test("products lists the config's formulas too", async () => {
  const config = join(newFolder(), 'config.json');
  writeFileSync(config, JSON.stringify({ formulas: { mine: 'nir - red' } }));
  expect((await verdigrid(['products'])).stdout).toMatch(/^soil-moisture +yes +0 to 60 +% +.*uncalibrated/m);
  const listed = JSON.parse((await verdigrid(['products', '--json', '--config', config])).stdout);
  expect(listed.at(-1)).toMatchObject({ id: 'mine', formula: 'nir - red', encoding: { type: 'float32' } });
});

test('a run killed midway publishes nothing, and the next one completes it and clears up', async () => {
  const scene = sentinelScene({ width: 600, height: 2100, bands: { red: texture(1200, 2500) } });
  let isHolding = true;
  // The header, the sample and the first strip are answered.
  let reads = 0;
  const { origin } = await serveFolder(dirname(scene), ({ path }) => isHolding && path === '/red.tif' && ++reads > 3);
  const out = newFolder();
  const args = ['run', `${origin}/item.json`, '--out', out, '--json'];

  const { child, ended } = start(args);
  await vi.waitUntil(() => reads > 3 && filesIn(out).some((file) => file.endsWith('.bin')), { timeout: 60_000 });
  child.kill('SIGKILL');
  await ended;
  expect(filesIn(out).filter((file) => !file.startsWith('.verdigrid/'))).toEqual([]);

  isHolding = false;
  const [result] = jsonLines((await verdigrid(args)).stdout);
  expect(checksums(result)).toEqual(checksums(await runDone(scene)));
  expect(existsSync(join(out, '.verdigrid/scratch'))).toBe(false);
});
