// All the scenes here are synthetic, built from the providers' documents.

import { describe, expect, test, vi } from 'vitest';
import { browse } from '#test/catalogs.ts';
import { newFolder } from '#test/folders.ts';
import { firstPixel, readJson, readProduct, runDone, runOne } from '#test/results.ts';
import { landsatScene, sentinelScene, writeScene } from '#test/scenes.ts';
import { serve } from '#test/servers.ts';
import { composite, run } from '../packages/cli/src/library.ts';
import { authorise } from '../packages/core/src/storage/authorise.ts';

const ndviOf = async (scene, options) => firstPixel(await runDone(scene, { products: ['ndvi'], ...options }), 'ndvi');
const stating = (asset, red, nir) => ({ red: { value: red, asset }, nir: { value: nir, asset } });
const STATED = { 'raster:bands': [{ scale: 0.0001, offset: -0.1 }] };

async function firstRow(scene, id, config) {
  const { grid, values } = await readProduct(await runDone(scene, { products: [id], config }), id);
  return values.slice(0, grid.width).map((value) => (Number.isNaN(value) ? null : Number(value.toFixed(3))));
}
const across =
  (...values) =>
  (x) =>
    values[x];

describe("Sentinel-2's offset", () => {
  const flag = (value) => ({ 'earthsearch:boa_offset_applied': value });
  const NO_BASELINE = { 's2:processing_baseline': undefined };
  test.each([
    ['baseline 05.00 with none stated', {}, { red: 1718, nir: 3338 }, 'Offset -0.1: the item states none'],
    ['an old scene, reprocessed', { datetime: '2017-06-01' }, { red: 1718, nir: 3338 }, 'baseline is 5.00'],
    ['an old baseline', { 's2:processing_baseline': '02.14' }, { red: 718, nir: 2338 }, 'Offset 0'],
    ['stated as in STAC 1.0', {}, stating(STATED, 1718, 3338), undefined],
    [
      'stated on the asset, as in STAC 1.1',
      NO_BASELINE,
      stating({ 'raster:scale': 0.0001, 'raster:offset': -0.1 }, 1718, 3338),
      undefined,
    ],
    [
      'stated on the band, as in STAC 1.1',
      {},
      stating({ bands: [{ 'raster:scale': 0.0001, 'raster:offset': 0 }] }, 718, 2338),
      undefined,
    ],
    ['applied, though stated', flag(true), stating(STATED, 718, 2338), 'Offset 0: the provider has taken it out'],
    ['flagged as not applied, and it is not', flag(false), stating(STATED, 1718, 3338), 'still carry it'],
    ['flagged as not applied, but it is', flag(false), stating(STATED, 718, 2338), 'too dark to carry -0.1'],
    ['with nothing to go by but the pixels', NO_BASELINE, { red: 718, nir: 2338 }, 'too dark to carry -0.1'],
  ])('%s', async (_, properties, bands, decision) => {
    const result = await runDone(sentinelScene({ properties, bands }));
    expect(await firstPixel(result, 'ndvi')).toBeCloseTo(0.53, 3);
    expect(readJson(result.item).properties['verdigrid:decisions']).toEqual(
      decision ? [expect.stringContaining(decision)] : [],
    );
  });

  test('is judged from the pixels, whatever a few faulty pixels say', async () => {
    const red = (x, y) => (x + y === 0 ? 5 : 1718);
    const result = await runDone(sentinelScene({ width: 600, properties: flag(false), bands: { red } }));
    expect((await readProduct(result, 'ndvi')).values[1]).toBeCloseTo(0.53, 3);
  });

  test('stated in stored units is refused', async () => {
    expect((await runOne(sentinelScene({ bands: stating({ 'raster:offset': -1000 }, 1718, 3338) }))).error).toContain(
      'impossible for reflectance',
    );
  });
});

test('garbage under SCL 0, and saturated pixels, are nodata', async () => {
  const bands = { red: across(64990, 65535, 1718), nir: across(65010, 3338, 3338), scl: across(0, 4, 4) };
  expect(await firstRow(sentinelScene({ width: 3, bands }), 'ndvi')).toEqual([null, null, 0.53]);
});

test('a Landsat item that names no mission is told by its bands, or else warned of', async () => {
  const unnamed = (bands) =>
    runDone(writeScene({ collection: 'landsat-c2-l2', bands: { ...bands, qa_pixel: 21824 } }), { products: ['ndvi'] });
  const older = await unnamed({ SR_B3: 9000, SR_B4: 20000, SR_B5: 15000, ST_B6: 44000 });
  expect([await firstPixel(older, 'ndvi'), older.warnings]).toEqual([expect.closeTo(0.761, 3), []]);
  const { warnings } = await unnamed({ SR_B4: 9000, SR_B5: 20000 });
  expect(warnings).toEqual([expect.stringContaining('names no mission')]);
});

test('Landsat with no scale stated', async () => {
  expect(await ndviOf(landsatScene())).toBeCloseTo(0.761, 3);
});

test.each([
  [{ lwir11: across(0, 44000) }, 26.24],
  [{ lwir11: 44000, trad: across(-9999, 9500), urad: 1500, drad: 2500, atran: 8000 }, 30.16],
  [{ lwir11: 0, trad: 9500, urad: 1500, drad: 2500, atran: across(-9999, 8000) }, 30.16],
])('fill in the thermal band in use costs lst, and not ndvi %#', async (bands, celsius) => {
  const scene = landsatScene({ width: 2, bands });
  expect([await firstRow(scene, 'lst'), await firstRow(scene, 'ndvi')]).toEqual([
    [null, celsius],
    [0.761, 0.761],
  ]);
});

test('a platform newer than any we know is processed', async () => {
  expect(await ndviOf(sentinelScene({ properties: { platform: 'sentinel-2e' } }))).toBeCloseTo(0.53, 3);
  const bands = { lwir11: 44000, trad: 9500, urad: 1500, drad: 2500, atran: 8000 };
  // Its thermal constants are unknown, so the provider's temperature is used.
  expect(await firstRow(landsatScene({ width: 1, bands, properties: { platform: 'LANDSAT_10' } }), 'lst')).toEqual([
    26.24,
  ]);
});

test('top-of-atmosphere Sentinel-2 is refused', async () => {
  expect((await runOne(sentinelScene({ id: 'S2A_36UUA_20240612_0_L1C' }))).error).toContain('Level-1C');
});

test('two items for one tile and day are both kept', async () => {
  const [ids, out] = [['S2A_36UUA_20240612_0_L2A', 'S2A_36UUA_20240612_1_L2A'], newFolder()];
  await run({ inputs: ids.map((id) => sentinelScene({ id })), out });
  expect((await browse(out)).map(({ id }) => id)).toEqual(ids);
});

test('a scene with no quality band is processed, with a warning that its item repeats', async () => {
  const result = await runDone(
    writeScene({
      bands: { red: 1718, nir: 3338 },
      properties: { platform: 'sentinel-2a', 's2:processing_baseline': '05.00' },
    }),
  );
  const warnings = [expect.stringContaining('no quality band')];
  expect([
    await firstPixel(result, 'ndvi'),
    result.warnings,
    readJson(result.item).properties['verdigrid:warnings'],
  ]).toEqual([expect.closeTo(0.53, 3), warnings, warnings]);
});

test('a wholly cloudy scene is published as such', async () => {
  const out = newFolder();
  const result = await runDone(sentinelScene({ width: 600, bands: { scl: 9 } }), { out, products: ['ndvi', 'rvi'] });
  expect(result).toMatchObject({
    status: 'done',
    validShare: 0,
    warnings: [expect.stringContaining('No valid pixel')],
  });
  const [{ assets }] = await browse(out);
  expect([assets.ndvi.statistics, assets.rvi.statistics]).toEqual(new Array(2).fill({ count: 0, valid_percent: 0 }));
  const { values } = await readProduct(result, 'ndvi');
  expect([values.length, values.some(Number.isFinite)]).toEqual([600 * 600, false]);
});

describe('across the antimeridian', () => {
  // 100 km of UTM zone 60 south, with 180° near its middle.
  const grid = { epsg: 32760, originX: 770_000, originY: 8_200_000 };
  const sceneWith = (east) => {
    const ring = [
      [179, -18],
      [east, -18],
      [east, -16],
      [179, -16],
      [179, -18],
    ];
    return sentinelScene({
      width: 100,
      metres: 1000,
      grid,
      bands: { scl: 4 },
      geometry: { type: 'Polygon', coordinates: [ring] },
    });
  };

  test('an overview in degrees spans the scene, and not the globe', async () => {
    const catalog = newFolder();
    await runDone(sceneWith(-179), { out: catalog, products: ['ndvi'] });
    const dates = { from: '2024-06-01', to: '2024-06-30' };
    const results = await composite({
      catalog,
      product: 'ndvi',
      ...dates,
      overview: 2000,
      crs: 'EPSG:4326',
      threads: 1,
    });
    const { bbox, assets } = readJson(results.at(-1).item);
    expect(bbox).toEqual([179.53, -17.17, -179.52, -16.25].map((degrees) => expect.closeTo(degrees, 1)));
    // 100 km square, in pixels of 2 km by 2 km times the cosine of 16.7°.
    expect(assets.ndvi.statistics.count / (2500 / 0.958)).toBeCloseTo(1, 1);
  });

  test.each([-179, 181])('a footprint that reaches %d is split, and areas still match', async (east) => {
    const { geometry, bbox } = readJson((await runDone(sceneWith(east))).item);
    expect([geometry.type, geometry.coordinates.length]).toEqual(['MultiPolygon', 2]);
    expect(bbox).toEqual([179.53, -17.17, -179.52, -16.25].map((degrees) => expect.closeTo(degrees, 1)));

    const validPixels = async (box) =>
      readJson((await runDone(sceneWith(east), { bbox: box })).item).assets.ndvi.statistics.count;
    const [west, eastern, both] = [
      await validPixels([179, -18, 180, -16]),
      await validPixels([-180, -18, -179, -16]),
      await validPixels([179, -18, -179, -16]),
    ];
    expect([west + eastern, both, Math.min(west, eastern) > 4000]).toEqual([10_000, 10_000, true]);
  });

  test('a sinusoidal tile that runs off the globe ends at 180°', async () => {
    // The MODIS tile h35v10.
    const crs = {
      1024: 1,
      2048: 32767,
      2050: 32767,
      2054: 9102,
      2056: 32767,
      2057: [6371007.181],
      2058: [6371007.181],
      3072: 32767,
      3074: 32767,
      3075: 24,
      3076: 9001,
      3082: [0],
      3083: [0],
      3088: [0],
    };
    const bands = { LST_Day_1km: 15000 };
    const scene = writeScene({
      id: 'MOD11A1.A2024164.h35v10',
      width: 120,
      metres: 9266.254,
      grid: { crs, originX: 18_903_158.8, originY: -1_111_950.5 },
      bands,
    });
    expect(readJson((await runDone(scene)).item).bbox).toEqual(
      [172.62, expect.any(Number), 180, -10].map((value) =>
        typeof value === 'number' ? expect.closeTo(value, 1) : value,
      ),
    );
    const { statistics } = readJson((await runDone(scene, { bbox: [179, -12, -179, -11] })).item).assets.lst;
    // One degree by one at 11.5° S is 12,116 km², and a pixel 85.9.
    expect(statistics.count).toBeCloseTo(141, -1);
  });
});

describe('HLS', () => {
  const int16 = (value) => ({ value, type: 'int16', nodata: -9999 });
  const fmask = { value: across(64, 2, 4, 8, 16, 32, 255), type: 'uint8', nodata: 255 };
  test.each([
    ['HLS.L30.T36UUA.2024164T084800.v2.0', { B05: int16(2338), B08: int16(9999) }],
    ['HLS.S30.T36UUA.2024164T084800.v2.0', { B05: int16(9999), B08: int16(9999), B8A: int16(2338) }],
  ])('%s has its own near infrared, and Fmask', async (id, nir) => {
    const scene = writeScene({
      id,
      width: 7,
      bands: { B04: int16(718), ...nir, Fmask: fmask },
      properties: { platform: 'sentinel-2a' },
    });
    expect(await firstRow(scene, 'ndvi')).toEqual([0.53, null, null, null, null, 0.53, null]);
    expect((await firstRow(scene, 'fpar')).map(Boolean)).toEqual([true, false, false, false, false, false, false]);
  });
});

describe('MODIS', () => {
  const int16 = (value) => ({ value, type: 'int16', nodata: -32768 });

  test('09A1 masks cloud, mixed, shadow, snow and fill', async () => {
    const state = across(8, 8 + 1, 8 + 2, 8 + 3, 8 + 4, 8 + 4096, 40, 8);
    const bands = {
      sur_refl_b01: int16((x) => (x === 7 ? -28672 : 718)),
      sur_refl_b02: int16(2338),
      sur_refl_state_500m: state,
    };
    const scene = writeScene({ id: 'MOD09A1.A2024161.h20v03.061', bands });
    expect(await firstRow(scene, 'ndvi')).toEqual([0.53, null, null, 0.53, null, null, 0.53, null]);
    expect((await firstRow(scene, 'fpar')).flatMap((value, x) => (value ? x : []))).toEqual([0, 3]);
  });

  test.each(['11A1', '11A2'])('%s gives day and night, each under its own QC', async (code) => {
    const qc = (...values) => ({ value: across(...values), type: 'uint8' });
    const bands = {
      LST_Day_1km: across(15000, 15000, 15000, 0),
      LST_Night_1km: 14000,
      QC_Day: qc(0, 65, 2, 0),
      QC_Night: qc(3, 0, 0, 0),
    };
    const scene = writeScene({ id: `MYD${code}.A2024161.h20v03.061`, width: 4, bands });
    expect((await runDone(scene)).products).toEqual(['lst', 'lst-night']);
    expect([await firstRow(scene, 'lst'), await firstRow(scene, 'lst-night')]).toEqual([
      [26.85, 26.85, null, null],
      [null, 6.85, 6.85, 6.85],
    ]);
  });

  test("13Q1 gives the provider's own ndvi where it is reliable, and the products that follow from it", async () => {
    const bands = {
      '250m_16_days_NDVI': int16(across(5000, 5000, 5000, 5000, 5000, -3000)),
      '250m_16_days_pixel_reliability': int16(across(0, 1, 2, 3, -1, 0)),
    };
    const scene = writeScene({ id: 'MOD13Q1.A2024161.h20v03.061', width: 6, bands });
    expect([await firstRow(scene, 'ndvi'), (await firstRow(scene, 'fpar'))[0]]).toEqual([
      [0.5, 0.5, null, null, null, null],
      0.439,
    ]);
  });
});

describe('any other sensor', () => {
  test('works from common names, if its scale is stated', async () => {
    const named = (value, name, more) => ({ value, asset: { bands: [{ 'eo:common_name': name, ...more }] } });
    const scaled = { 'raster:scale': 0.001 };
    const result = await runDone(
      writeScene({ collection: 'drone', bands: { b1: named(100, 'red', scaled), b2: named(300, 'nir', scaled) } }),
    );
    expect([result.item, await firstPixel(result, 'ndvi')]).toEqual([
      expect.stringContaining('collections/drone/'),
      0.5,
    ]);
    expect((await runOne(writeScene({ bands: { red: 100, nir: 300 } }))).error).toMatch(/gives their scale/);
  });

  test('works from a mapping, with a mask and a band of its own', async () => {
    const quality = { asset: 'mask', clear: 'oneof(quality, 1, 5)', water: 'quality == 5' };
    const mapping = {
      bands: { red: 'one', nir: { asset: 'two', scale: 0.002 }, height: 'dem' },
      scale: 0.001,
      nodata: 7,
      quality,
    };
    const config = { sensors: { 'My Drone': mapping }, formulas: { tall: 'height * ndvi' } };
    const scene = writeScene({
      width: 4,
      bands: { one: across(100, 100, 100, 7), two: 150, dem: 20, mask: across(1, 2, 5, 1) },
      properties: { platform: 'my_drone' },
    });
    expect([await firstRow(scene, 'tall', config), await firstRow(scene, 'fpar', config)]).toEqual([
      [10, null, 10, null],
      [0.439, null, null, null],
    ]);
  });
});

test('Planetary Computer hrefs get a token, fetched once and again when it is about to expire', async () => {
  const asked = [];
  const expiries = [Date.now() + 1000, Date.now() + 3_600_000];
  const origin = await serve(({ url }, response) =>
    response.end(
      JSON.stringify({ token: `sig=${asked.push(url)}`, 'msft:expiry': new Date(expiries.shift()).toISOString() }),
    ),
  );
  vi.stubEnv('PC_SDK_SAS_URL', `${origin}/token`);
  const href = 'https://sentinel2l2a01.blob.core.windows.net/sentinel2-l2/a/B04.tif';
  const signed = async (given) => (await authorise(new URL(given))).href;

  expect(await Promise.all([signed(href), signed(href)])).toEqual([`${href}?sig=1`, `${href}?sig=1`]);
  expect([await signed(`${href}?se=2020-01-01&sig=old`), await signed(href)]).toEqual([
    `${href}?sig=2`,
    `${href}?sig=2`,
  ]);
  expect(asked).toEqual(new Array(2).fill('/token/sentinel2l2a01/sentinel2-l2'));
  for (const other of [`${href}?se=2999-01-01&sig=own`, 'https://mine.blob.core.windows.net/a/b.tif'])
    expect(await signed(other)).toBe(other);
});
