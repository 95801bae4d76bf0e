// Synthetic files of several bands. Red is 0.1 and nir 0.3 throughout, so ndvi is 0.5.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readScene } from '@verdigrid/core/sensors/read-scene';
import { loadConfig } from '@verdigrid/operations/config/load';
import { parseItem } from '@verdigrid/stac/read/item';
import { expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { readJson, readProduct, runDone, runOne } from '#test/results.ts';
import { QA_CLEAR, sentinelScene, writeScene } from '#test/scenes.ts';
import { tiffWithStrips } from '#test/tiffs.ts';
import { TAG } from '../packages/core/src/tiff/tags.ts';

const WIDTH = 4;
const [OK, NO] = [0.5, Number.NaN];

/** `bands` are pairs of a description and a value, or one for each pixel. */
function stackFile(bands, Samples = Uint16Array) {
  const pixels = Array.from({ length: WIDTH }, (_, x) => bands.map(([, value]) => value[x] ?? value));
  const described = bands.map(([name], band) =>
    name ? `<Item name="DESCRIPTION" sample="${band}" role="description">${name}</Item>` : '',
  );
  const tags = {
    [TAG.width]: [WIDTH],
    [TAG.samplesPerPixel]: [bands.length],
    [TAG.bitsPerSample]: bands.map(() => 8 * Samples.BYTES_PER_ELEMENT),
    [TAG.sampleFormat]: bands.map(() => (Samples === Float32Array ? 3 : 1)),
    [TAG.gdalMetadata]: `<GDALMetadata>${described.join('')}</GDALMetadata>`,
  };
  const href = join(newFolder(), 'stack.tif');
  writeFileSync(href, tiffWithStrips(tags, [Buffer.from(Samples.from(pixels.flat()).buffer)]));
  return href;
}

const itemWith = (assets, fields) => writeScene({ bands: {}, assets, ...fields });
const stack = (bands, asset, fields, Samples) =>
  itemWith({ image: { href: stackFile(bands, Samples), ...asset } }, fields);
const listing = (...names) => ({ 'eo:bands': names.map((common_name) => ({ common_name })) });
const SENTINEL = { properties: { platform: 'sentinel-2b', 's2:processing_baseline': '03.00' } };
const EXPORT = { collection: 'COPERNICUS/S2_SR_HARMONIZED', properties: { 's2:processing_baseline': '03.00' } };
const optical = (nir = 'B8', red = 'B4') => [
  [nir, 3000],
  [red, 1000],
];
const unnamed = (...values) => values.map((value) => ['', value]);
const udm2 = () => ({ href: stackFile(unnamed([1, 0, 0, 1], 0, 0, [0, 1, 0, 0], 0, [0, 0, 1, 0], 90, [0, 0, 2, 4])) });
const PLANET = { collection: 'PSScene' };
const australian = (bands, platform) =>
  writeScene({
    width: WIDTH,
    height: 1,
    bands: Object.fromEntries(Object.entries(bands).map(([key, value]) => [key, (x) => value[x] ?? value])),
    properties: { platform },
  });

async function ndviRow(item, config) {
  const result = await runDone(item, { products: ['ndvi'], config });
  return [...(await readProduct(result, 'ndvi')).values].map((value) => Number(value.toFixed(3)));
}

test.each([
  ['another order in the item', () => stack(optical(), listing('red', 'nir'), SENTINEL)],
  ['no list in the item', () => stack(optical('B8_median', 'B4, central wavelength 665 nm'), {}, SENTINEL)],
  ['an unknown sensor', () => stack(optical('Near-Infrared', 'Red'), { 'raster:scale': 0.0001 })],
  [
    'descriptions that only count',
    () => stack([['B1', 500], ['B2', 500], ...optical('B3', 'B4')], listing('blue', 'green', 'nir', 'red'), SENTINEL),
  ],
  ['one file under two keys', (href = stackFile(optical())) => itemWith({ red: { href }, nir: { href } }, SENTINEL)],
  [
    'scales that follow their names',
    () =>
      stack(
        [
          ['nir', 300],
          ['red', 1000],
        ],
        { ...listing('red', 'nir'), 'raster:bands': [{ scale: 0.0001 }, { scale: 0.001 }] },
      ),
  ],
  ['SCL', () => stack([...optical(), ['SCL', [4, 9, 3, 5]], ['QA60', 1024]], {}, EXPORT), [OK, NO, NO, OK]],
  [
    'QA60 and MSK_CLDPRB',
    () => stack([...optical(), ['QA60', [0, 1024, 2048, 0]], ['MSK_CLDPRB', [5, 0, 0, 80]]], {}, EXPORT),
    [OK, NO, NO, NO],
  ],
  [
    'floats, where QA60 is empty',
    () =>
      stack(
        [
          ['B8', 0.3],
          ['B4', 0.1],
          ['QA60', [NO, 1024, 0, 0]],
        ],
        {},
        EXPORT,
        Float32Array,
      ),
    [OK, NO, OK, OK],
  ],
  [
    'Landsat 5',
    () =>
      stack(
        [
          ['SR_B3', 10909],
          ['SR_B4', 18182],
          ['SR_B5', 9000],
          ['QA_PIXEL', [QA_CLEAR, 8, 16, QA_CLEAR]],
        ],
        {},
        { collection: 'LANDSAT/LT05/C02/T1_L2' },
      ),
    [OK, NO, NO, OK],
  ],
  [
    "Australia's Sentinel-2",
    () =>
      australian(
        {
          nbart_red: 1000,
          nbart_nir_1: 3000,
          nbart_nir_2: 9,
          oa_fmask: [1, 3, 1, 1],
          oa_s2cloudless_mask: [1, 1, 2, 1],
          oa_nbart_contiguity: [1, 1, 1, 0],
        },
        'sentinel-2a',
      ),
    [OK, NO, NO, NO],
  ],
  [
    "Australia's Landsat",
    () => australian({ nbart_red: 1000, nbart_nir: 3000, oa_fmask: [1, 2, 4, 5] }, 'landsat-8'),
    [OK, NO, NO, OK],
  ],
  [
    "PlanetScope's four bands, beside radiance",
    () =>
      itemWith(
        {
          ortho_analytic_4b: { href: 'absent.tif' },
          ortho_analytic_4b_sr: { href: stackFile(unnamed(400, 600, 1000, 3000)) },
          ortho_udm2: udm2(),
        },
        PLANET,
      ),
    [OK, NO, NO, NO],
  ],
  ["PlanetScope's eight bands", () => stack(unnamed(300, 400, 500, 600, 700, 1000, 1500, 3000), {}, PLANET)],
])('bands are found with %s', async (_, item, expected = [OK, OK, OK, OK]) => {
  expect(await ndviRow(item())).toEqual(expected);
});

test('the item records that the file decided, only where it differs', async () => {
  const decisions = async (...order) => {
    const { item } = await runDone(stack(optical(), listing(...order), SENTINEL), { products: ['ndvi'] });
    return readJson(item).properties['verdigrid:decisions'].filter((text) => text.startsWith('Bands'));
  };
  expect(await decisions('red', 'nir')).toEqual([
    "Bands of stack.tif: the file's own descriptions decide, and give 1 nir, 2 red.",
  ]);
  expect(await decisions('nir', 'red')).toEqual([]);
});

test("a config's band number outranks the descriptions, which stand in for it", async () => {
  const item = stack(
    [
      ['red', 3000],
      ['other', 1000],
      ['nir', 3000],
    ],
    {},
    { collection: 'own' },
  );
  const bands = { red: { asset: 'image', band: 2 }, nir: 'image' };
  expect(await ndviRow(item, { sensors: { own: { scale: 0.0001, bands } } })).toEqual([OK, OK, OK, OK]);
});

test.each([
  ['radiance', () => itemWith({ ortho_analytic_8b: { href: 'a.tif' } }, PLANET)],
  ['Level-1C', () => stack(optical(), {}, { collection: 'COPERNICUS/S2_HARMONIZED' })],
  ['none of image, B8, B4 is a band', () => stack(optical())],
])('a scene is refused with "%s"', async (message, item) => {
  expect((await runOne(item())).error).toContain(message);
});

test('no file is opened where each band has its own', async () => {
  const href = sentinelScene();
  const reader = { read: () => Promise.reject(new Error('opened')) };
  const scene = await readScene(reader, parseItem({ href, item: readJson(href) }, 'item'), loadConfig({}).settings);
  expect([...scene.bands.keys()]).toEqual(['red', 'nir', 'scl']);
});
