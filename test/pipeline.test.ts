import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openProjection } from '@verdigrid/core/geo/crs';
import { toScene } from '@verdigrid/core/sensors/to-scene';
import { S3Storage } from '@verdigrid/core/storage/s3';
import { Sources } from '@verdigrid/core/storage/sources';
import { geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import { openRaster } from '@verdigrid/core/tiff/raster';
import { loadSettings } from '@verdigrid/operations/config/load-settings';
import { withPipeline } from '@verdigrid/operations/scenes/local-pipeline';
import { parseItem } from '@verdigrid/stac/read/item';
import { beforeAll, describe, expect, test } from 'vitest';
import { browse } from '#test/catalogs.ts';
import { filesIn, newFolder } from '#test/folders.ts';
import { describeWith, python } from '#test/needs.ts';
import { assetPath, checksums, readJson, readProduct, runDone, runOne } from '#test/results.ts';
import { ORIGIN, sentinelScene, texture } from '#test/scenes.ts';
import { serveFolder, useS3 } from '#test/servers.ts';

useS3('scenes', 'results');

// Three strips and three grids. The second row of 10 m tiles is all cloud.
const products = ['ndvi', 'rvi', 'ndii', 'nwi', 'haze'];
const config = { formulas: { haze: { formula: 'coastal', range: [0, 1] } } };
let scene;
let local;
beforeAll(async () => {
  const bands = {
    red: texture(1200, 2500, 1),
    nir: texture(2000, 6000, 2),
    green: texture(1300, 2000, 3),
    nir08: { value: texture(2000, 6000, 4), metres: 20 },
    swir16: { value: texture(1500, 4000, 5), metres: 20 },
    coastal: { value: texture(1100, 1500, 6), metres: 60 },
    scl: { value: (x, y) => (y >> 8 === 1 || texture(0, 9)(x >> 3, y >> 2) === 0 ? 9 : 4), metres: 20 },
  };
  scene = sentinelScene({ width: 1302, height: 2502, bands });
  local = await runDone(scene, { products, config });
  // The tests compare other runs with this one, and nodata would equal nodata.
  const { assets } = readJson(local.item);
  for (const id of products) expect(assets[id].statistics.valid_percent, id).toBeGreaterThan(50);
});

test.each([
  [2, 1024],
  [3, 2048],
  [1, 8192],
])('%d threads and strips of %d rows give the same files and statistics', async (threads, stripHeight) => {
  const { settings } = await loadSettings({ products, config });
  const read = toScene(parseItem({ href: scene, item: readJson(scene) }, 'item'), settings);
  const options = { out: newFolder(), sources: new Sources(), threads, stripHeight };
  const result = await withPipeline(options, (pipeline) => pipeline.run(read, settings));
  expect(readJson(result.item).assets).toEqual(readJson(local.item).assets);
});

test('a product does not depend on which others are made with it', async () => {
  expect(checksums(await runDone(scene, { products: ['ndii'] })).ndii).toBe(checksums(local).ndii);
});

describeWith(['gdal'], 'in GDAL', () => {
  test('each file is a valid COG whose overviews are the means of its valid pixels', async () => {
    const reports = await python(
      'inspect_cog.py',
      products.map((id) => assetPath(local, id)),
    );
    expect(reports.map(({ overviews }) => overviews.length)).toEqual([3, 3, 2, 3, 0]);
    for (const { cogFaults, structure, overviews } of reports) {
      expect({ cogFaults, structure }).toMatchObject({
        cogFaults: [],
        structure: { LAYOUT: 'COG', COMPRESSION: 'DEFLATE' },
      });
      for (const { compared, worstError, maskMismatches } of overviews) {
        expect(compared).toBeGreaterThan(0);
        expect(worstError).toBeLessThanOrEqual(0.51);
        expect(maskMismatches).toBe(0);
      }
    }
  });
});

test('bands are aligned by their georeferencing, not by their shape', async () => {
  // The 20 m band starts 30 m east and 10 m south of the others, and ends early.
  const swir16 = {
    value: (x, y) => 1100 + 100 * x + 1000 * y,
    metres: 20,
    width: 2,
    height: 2,
    originX: ORIGIN.originX + 30,
    originY: ORIGIN.originY - 10,
  };
  const result = await runDone(sentinelScene({ bands: { swir16 } }), {
    config: { formulas: { swir: 'swir16 + 0 * red' } },
  });
  const { values } = await readProduct(result, 'swir');
  const row = (y) =>
    values
      .slice(y * 8, y * 8 + 8)
      .map((value) => (Number.isNaN(value) ? '-' : Math.round(value * 100)))
      .join(' ');
  expect([0, 1, 2, 3, 5].map(row)).toEqual([
    '- - - - - - - -',
    '- - - 1 1 2 2 -',
    '- - - 1 1 2 2 -',
    '- - - 11 11 12 12 -',
    '- - - - - - - -',
  ]);
});

describe('over HTTP', () => {
  /** The first clear patch, against which the metadata is held. */
  const SAMPLED = 10;
  const blocksFetched = async (requests, file) => {
    const { offsets } = (await openRaster(new Sources(), join(dirname(scene), file))).bands[0].image;
    const ranges = requests.filter(({ path, start }) => path === `/${file}` && start > 0);
    return ranges
      .flatMap(({ start, length }) =>
        [...offsets.keys()].filter((block) => offsets[block] >= start && offsets[block] < start + length),
      )
      .sort((a, b) => a - b);
  };

  test('gives the same files, fetches the sample, each block once and none under cloud, and nothing the second time', async () => {
    const [{ origin, requests }, out] = [await serveFolder(dirname(scene)), newFolder()];
    expect(checksums(await runDone(`${origin}/item.json`, { out, products, config }))).toEqual(checksums(local));
    expect(await blocksFetched(requests, 'red.tif')).toEqual([0, 1, 2, 6, 7, 8, 9, SAMPLED, 10, 11, 12, 13, 14]);
    expect(requests.filter(({ path }) => path === '/red.tif')).toHaveLength(5);

    requests.length = 0;
    expect((await runDone(`${origin}/item.json`, { out, products, config })).status).toBe('unchanged');
    expect(requests.map(({ path }) => path)).toEqual(['/item.json']);
  });

  test('an area fetches only the sample and the blocks that it touches, and keeps their values', async () => {
    const { toLonLat } = await openProjection(geoKeysOfEpsg(32636), '');
    const at = (column, row) => toLonLat([ORIGIN.originX + 10 * column, ORIGIN.originY - 10 * row]);
    const field = (column, row) => [
      [
        [0, 0],
        [20, 0],
        [20, 10],
        [0, 10],
        [0, 0],
      ].map(([x, y]) => at(column + x + 0.2, row + y + 0.2)),
    ];
    const aoi = { type: 'MultiPolygon', coordinates: [field(0, 1024), field(1100, 2100)] };
    const { origin, requests } = await serveFolder(dirname(scene));
    const result = await runDone(`${origin}/item.json`, { products: ['ndvi'], aoi });
    expect(await blocksFetched(requests, 'red.tif')).toEqual([6, SAMPLED, 14]);

    const [whole, cut] = [await readProduct(local, 'ndvi'), await readProduct(result, 'ndvi')];
    expect(cut.grid).toMatchObject({ width: 1121, height: 1087, originY: ORIGIN.originY - 10_240 });
    const isInField = (x, y) => (x < 20 && y < 10) || (x >= 1100 && x < 1120 && y >= 1076 && y < 1086);
    const expected = (x, y) => (isInField(x, y) ? whole.values[(y + 1024) * 1302 + x] : Number.NaN);
    expect(cut.values.every((value, i) => Object.is(value, expected(i % 1121, Math.floor(i / 1121))))).toBe(true);
    expect(result.validShare).toBeGreaterThan(0.5);
    expect(result.validShare).toBe(cut.values.filter(Number.isFinite).length / 400);
  });
});

test('an area that misses the scene skips it, unless it looks swapped', async () => {
  expect(await runOne(scene, { bbox: [10, 10, 11, 11] })).toMatchObject({
    status: 'skipped',
    reason: 'it lies outside the area',
  });
  expect((await runOne(scene, { bbox: [50.4, 30.2, 50.5, 30.3] })).error).toContain('swapped');
  // The scene is at 31° E, 30° N, and the area among its neighbours.
  const inEgypt = sentinelScene({ grid: { originX: 307_000, originY: 3_321_000 } });
  expect((await runOne(inEgypt, { bbox: [29.9, 30.9, 30.1, 31.1] })).status).toBe('skipped');
});

test('from S3 to S3 gives the same files', async () => {
  const bucket = new S3Storage('scenes', 'a scene/');
  for (const file of filesIn(dirname(scene))) await bucket.write(file, [readFileSync(join(dirname(scene), file))]);
  const options = { out: 's3://results/my/catalog', products, config };
  const result = await runDone('s3://scenes/a scene/item.json', options);
  expect(result.item).toBe('s3://results/my/catalog/collections/sentinel-2-l2a/items/synthetic/item.json');
  const [{ assets }] = await browse(new S3Storage('results', 'my/catalog/'));
  expect(Object.values(assets).map((asset) => asset['file:checksum'])).toEqual(Object.values(checksums(local)));
  expect((await runDone('s3://scenes/a scene/item.json', options)).status).toBe('unchanged');
});
