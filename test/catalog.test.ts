import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { tidyCatalog } from '@verdigrid/stac/catalog/tidy';
import { decode } from 'fast-png';
import { describe, expect, test, vi } from 'vitest';
import { browse } from '#test/catalogs.ts';
import { filesIn, newFolder } from '#test/folders.ts';
import { assetPath, checksums, firstPixel, readJson, runDone, runOne } from '#test/results.ts';
import { landsatScene, sentinelScene } from '#test/scenes.ts';
import { run } from '../packages/cli/src/library.ts';

const snapshot = (folder) => filesIn(folder).map((file) => [file, statSync(join(folder, file)).mtimeMs]);
const assetKeys = (result) => Object.keys(readJson(result.item).assets).sort();
const generated = (time, options) =>
  sentinelScene({ ...options, properties: { 's2:generation_time': time, ...options?.properties } });

test('an item describes its products', async () => {
  const scene = sentinelScene({ bands: { nir: (x) => (x < 4 ? 3154 : 7462), scl: (_, y) => (y < 2 ? 9 : 4) } });
  const result = await runDone(scene, { products: ['ndvi'] });
  const item = readJson(result.item);
  // 24 pixels of ndvi 0.5, 24 of 0.8, and 16 of cloud.
  expect(item.assets.ndvi).toMatchObject({
    statistics: { minimum: 5000, maximum: 8000, mean: 6500, stddev: 1500, count: 48, valid_percent: 75 },
    'raster:histogram': {
      min: -10000,
      max: 10000,
      count: 100,
      buckets: Object.assign(new Array(100).fill(0), { 75: 24, 90: 24 }),
    },
    'processing:expression': { expression: '(nir - red) / (nir + red)' },
    'verdigrid:limits': expect.stringContaining('Levels off'),
  });
  expect(item.properties).toMatchObject({
    'verdigrid:valid_share': 0.75,
    renders: { ndvi: { rescale: [[0, 10000]] } },
  });
  expect(item.links).toContainEqual(expect.objectContaining({ rel: 'derived_from', href: pathToFileURL(scene).href }));
  // From gdaltransform.
  expect(item.bbox).toEqual([30.17869, 50.51702, 30.17986, 50.51777].map((degrees) => expect.closeTo(degrees, 4)));

  const { width, data, palette } = decode(readFileSync(assetPath(result, 'thumbnail')));
  expect([width, palette[data[0]][3], palette[data[63]][3]]).toEqual([8, 0, 255]);
});

test("a float product's histogram spans its own values", async () => {
  const scene = sentinelScene({ bands: { red: 2000, nir: (x) => [2000, 3550, 6000, 0][x % 4] } });
  const histogram = readJson((await runDone(scene, { products: ['rvi'] })).item).assets.rvi['raster:histogram'];
  expect(histogram).toMatchObject({
    min: 1,
    max: expect.closeTo(5, 5),
    buckets: Object.assign(new Array(100).fill(0), { 0: 16, 38: 16, 99: 16 }),
  });
});

test('the catalog is partitioned by collection, year, month and day', async () => {
  const out = newFolder();
  const days = ['2023-12-31', '2024-01-01', '2024-01-01', '2024-02-01'];
  const inputs = days.map((day, index) =>
    sentinelScene({ id: `s${index}`, properties: { datetime: `${day}T09:00:00Z` } }),
  );
  await run({ inputs: [...inputs, landsatScene({ id: 'l0' })], out });
  expect((await browse(out)).map(({ id }) => id)).toEqual(['l0', 's0', 's1', 's2', 's3']);
  const links = readJson(join(out, 'collections/sentinel-2-l2a/2024/01/01/catalog.json')).links;
  expect(links.filter(({ rel }) => rel === 'item').map(({ title }) => title)).toEqual(['s1', 's2']);
  expect(readJson(join(out, 'collections/sentinel-2-l2a/collection.json')).extent).toEqual({
    spatial: { bbox: [[30, 50, 31, 51]] },
    temporal: { interval: [['2023-12-31T00:00:00Z', '2024-02-01T23:59:59.999Z']] },
  });
});

test.each(['../../../../escape', '/absolute', '..', 'поле №1?#%20', 'CON', 'x'.repeat(1000), '__proto__'])(
  'the id %# stays text',
  async (id) => {
    const parent = newFolder();
    await runDone(sentinelScene({ id }), { out: join(parent, 'out') });
    expect((await browse(join(parent, 'out'))).map((item) => item.id)).toEqual([id]);
    expect(
      filesIn(parent).filter(
        (file) => file.endsWith('.tif') && !file.startsWith('out/collections/sentinel-2-l2a/items/'),
      ),
    ).toEqual([]);
  },
);

describe('running again', () => {
  test('touches nothing, unless forced', async () => {
    const [scene, out] = [sentinelScene(), newFolder()];
    const first = await runDone(scene, { out });
    const [before, sums] = [snapshot(out), checksums(first)];
    expect(await runDone(scene, { out })).toEqual({ ...first, status: 'unchanged' });
    expect(snapshot(out)).toEqual(before);
    const forced = await runDone(scene, { out, force: true });
    expect([forced.status, checksums(forced)]).toEqual(['done', sums]);
    expect(snapshot(out)).not.toEqual(before);
  });

  test('with other products computes only those, and removes nothing', async () => {
    const [scene, out] = [sentinelScene(), newFolder()];
    const ndvi = assetPath(await runDone(scene, { out, products: ['ndvi', 'lai'] }), 'ndvi');
    const written = statSync(ndvi).mtimeMs;
    expect(assetKeys(await runDone(scene, { out, products: ['rvi', 'ndvi'] }))).toEqual([
      'lai',
      'ndvi',
      'rvi',
      'thumbnail',
    ]);
    expect(statSync(ndvi).mtimeMs).toBe(written);
  });

  test('with another recipe writes new files, and the old ones go two days later', async () => {
    const [scene, out] = [sentinelScene(), newFolder()];
    const old = assetPath(await runDone(scene, { out, products: ['fpar'] }), 'fpar');
    const result = await runDone(scene, {
      out,
      products: ['fpar'],
      config: { parameters: { fpar: { slope: 1, intercept: 0 } } },
    });
    expect(await firstPixel(result, 'fpar')).toBeCloseTo(0.53, 3);
    writeFileSync(join(dirname(old), 'notes.txt'), 'mine');

    await tidyCatalog(new FolderStorage(out));
    expect(filesIn(dirname(old))).toHaveLength(6);
    await tidyCatalog(new FolderStorage(out), Date.now() + 49 * 3600_000);
    expect(filesIn(dirname(old))).toHaveLength(4);
    expect(await browse(out)).toHaveLength(1);
  });

  test('notices a band that was edited, and a product that was deleted', async () => {
    const [folder, out] = [newFolder(), newFolder()];
    await runDone(sentinelScene({ folder }), { out });
    const scene = sentinelScene({ folder, bands: { nir: 1718 } });
    const edited = await runDone(scene, { out });
    expect(await firstPixel(edited, 'ndvi')).toBe(0);
    rmSync(assetPath(edited, 'lai'));
    expect((await runDone(scene, { out })).status).toBe('done');
    expect(await browse(out)).toHaveLength(1);
  });

  test('with a newer version replaces the item, and with an older one does not', async () => {
    const out = newFolder();
    const older = generated('2024-06-12T12:00:00Z');
    await runDone(older, { out, products: ['ndvi', 'lai'] });
    const newer = generated('2025-01-01T00:00:00Z', {
      bands: { nir: 1718 },
      properties: { datetime: '2024-06-13T00:00:01Z' },
    });
    const result = await runDone(newer, { out, products: ['ndvi'] });
    expect(await runOne(older, { out, force: true })).toMatchObject({
      status: 'skipped',
      reason: expect.stringContaining('newer'),
    });
    expect([assetKeys(result), await firstPixel(result, 'ndvi')]).toEqual([['ndvi', 'thumbnail'], 0]);
    expect(await browse(out)).toHaveLength(1);
  });

  test('mends a failure at any write', async () => {
    const scene = sentinelScene();
    const expected = checksums(await runDone(scene, { products: ['ndvi'] }));
    let failing = 0;
    for (let failed = true; failed; failing++) {
      let writes = 0;
      for (const method of ['write', 'writeIf']) {
        const original = FolderStorage.prototype[method];
        vi.spyOn(FolderStorage.prototype, method).mockImplementation(function (...args) {
          return writes++ >= failing ? Promise.reject(new Error('crash')) : original.apply(this, args);
        });
      }
      const out = newFolder();
      failed = (await runOne(scene, { out, products: ['ndvi'] })).status === 'failed';
      vi.restoreAllMocks();
      if (filesIn(out).includes('catalog.json')) await browse(out);
      const again = await runDone(scene, { out, products: ['ndvi'] });
      expect([again.status, checksums(again), (await browse(out)).length]).toEqual([
        failed ? 'done' : 'unchanged',
        expected,
        1,
      ]);
    }
    expect(failing).toBeGreaterThan(10);
  });
});

test("concurrent runs keep each other's links and products", async () => {
  const [out, shared] = [newFolder(), sentinelScene({ id: 'shared' })];
  const products = ['ndvi', 'lai', 'fpar', 'rvi'];
  await Promise.all(
    products.map((id) => run({ inputs: [shared, sentinelScene({ id })], out, products: [id], threads: 1 })),
  );
  const items = await browse(out);
  expect(items).toHaveLength(5);
  expect(Object.keys(items.find(({ id }) => id === 'shared').assets).sort()).toEqual([...products, 'thumbnail'].sort());
});

test('a catalog of a later format is refused', async () => {
  const out = newFolder();
  writeFileSync(
    join(out, 'catalog.json'),
    JSON.stringify({ type: 'Catalog', links: [], 'verdigrid:format_version': 99 }),
  );
  await expect(runOne(sentinelScene(), { out })).rejects.toThrow('written by a newer verdigrid');
});
