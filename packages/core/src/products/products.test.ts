import { describe, expect, test } from 'vitest';
import { firstPixel, readJson, readProduct, runDone } from '#test/results.ts';
import { landsatScene, QA_CLEAR, sentinelScene } from '#test/scenes.ts';

const asStored = (reflectance) => Math.round(reflectance * 10000) + 1000;
const sentinel = (reflectances, more) =>
  sentinelScene({
    bands: {
      ...Object.fromEntries(Object.entries(reflectances).map(([name, value]) => [name, asStored(value)])),
      ...more,
    },
  });
const valueIn = async (scene, id, config) => firstPixel(await runDone(scene, { products: [id], config }), id);

/** Bands whose normalised difference is exactly `index`. */
const pair = (index) => [0.2 * (1 + index), 0.2 * (1 - index)];
const withNdvi = (ndvi) => ({ nir: pair(ndvi)[0], red: pair(ndvi)[1] });
const withNwi = (nwi) => ({ green: pair(nwi)[0], swir16: pair(nwi)[1] });

function landsat(reflectances, more) {
  const asset = { 'raster:bands': [{ scale: 0.0001, offset: 0 }] };
  const bands = Object.entries(reflectances).map(([name, value]) => [
    name.replace('nir', 'nir08'),
    { value: Math.round(value * 10000), asset },
  ]);
  return landsatScene({ bands: { ...Object.fromEntries(bands), ...more } });
}
const ATMOSPHERE = { trad: 9500, urad: 1500, drad: 2500, atran: 8000 };
const THIRTY_CELSIUS = { lwir11: Math.round((303.15 - 149) / 0.00341802) };

describe("the methods' check values", () => {
  const PIXEL = { blue: 0.03, green: 0.06, red: 0.04, nir: 0.38, nir08: 0.39, swir16: 0.18 };
  test.each([
    ['ndvi', PIXEL, 0.8095, 1e-4],
    ['evi', PIXEL, 0.6093, 1e-4],
    ['rvi', PIXEL, 9.5, 1e-5],
    ['nwi', PIXEL, -0.5, 1e-4],
    ['ndii', PIXEL, 0.3684, 1e-4],
    ['msi', PIXEL, 0.4615, 1e-4],
    ['lai-crop', PIXEL, 2.087, 1.1e-3],
    ['fpar', PIXEL, 0.7993, 1e-4],
    ['lai', withNdvi(0.25), 0, 0],
    ['lai', withNdvi(0.5), 1.467, 0.02],
    ['lai', withNdvi(0.7), 1.849, 0.02],
    ['lai', withNdvi(0.9), 2.138, 0.02],
    ['fvc', withNdvi(0.1), 0, 0],
    ['fvc', withNdvi(0.35), 0.25, 1e-4],
    ['emissivity', withNdvi(0.35), 0.97875, 1e-4],
    ['soil-moisture', { ...withNdvi(0.1), ...withNwi(-0.4) }, 18.46, 0.01],
  ])('%s %#', async (id, pixel, expected, tolerance) => {
    expect(Math.abs((await valueIn(sentinel(pixel), id)) - expected)).toBeLessThanOrEqual(tolerance);
  });

  test.each([
    [0.1, 31.22],
    [0.35, 30.76],
    [0.8, 30.16],
  ])('lst at ndvi %d', async (ndvi, expected) => {
    expect(await valueIn(landsat(withNdvi(ndvi), ATMOSPHERE), 'lst')).toBeCloseTo(expected, 2);
  });

  test('wetness and wsvi at 30 °C', async () => {
    const scene = landsat({ ...withNdvi(0.5), ...withNwi(-0.4) }, THIRTY_CELSIUS);
    expect(await valueIn(scene, 'wetness')).toBeCloseTo(0.1086, 4);
    expect(await valueIn(scene, 'wsvi')).toBeCloseTo(0.5 / 303.15, 7);
  });
});

test('without the atmosphere layers, lst is the USGS temperature, and the item says so', async () => {
  const result = await runDone(landsat({}, { ...THIRTY_CELSIUS, trad: 9500 }), { products: ['lst'] });
  expect(await firstPixel(result, 'lst')).toBeCloseTo(30, 2);
  expect(readJson(result.item).assets.lst['processing:expression'].expression).toBe('lwir11 - 273.15');
});

describe('masks', () => {
  const validColumns = async (scene, id, config) => {
    const { grid, values } = await readProduct(await runDone(scene, { products: [id], config }), id);
    return values.slice(0, grid.width).flatMap((value, column) => (Number.isNaN(value) ? [] : column));
  };
  const classes = () => sentinelScene({ width: 14, bands: { scl: (x) => x } });
  const bits = () => landsatScene({ bands: { qa_pixel: (x) => 1 << x } });

  test.each([
    [classes, 'ndvi', {}, [2, 4, 5, 6, 7]],
    [classes, 'emissivity', {}, [2, 4, 5, 6, 7]],
    [classes, 'lai', {}, [2, 4, 5, 7]],
    [classes, 'ndvi', { snow: false, cirrus: false, dark: true, water: true }, [4, 5, 7, 10, 11]],
    [bits, 'ndvi', {}, [6, 7]],
    [bits, 'fpar', {}, [6]],
    [bits, 'ndvi', { cloud: false, water: true }, [1, 3, 6]],
  ])('%# keeps the right codes', async (scene, id, masks, kept) => {
    expect(await validColumns(scene(), id, { masks })).toEqual(kept);
  });

  test('fill in a band is nodata even where the formula passes that band by', async () => {
    const scene = landsatScene({
      width: 3,
      bands: { red: (x) => (x === 1 ? 0 : 9000), qa_pixel: QA_CLEAR | (1 << 7) },
    });
    expect(await validColumns(scene, 'emissivity')).toEqual([0, 2]);
  });

  test('saturation masks only the products that use that band', async () => {
    const scene = landsatScene({ width: 3, bands: { blue: 8000, qa_radsat: (x) => [0, 1 << 1, 1 << 3][x] } });
    expect([await validColumns(scene, 'ndvi'), await validColumns(scene, 'evi')]).toEqual([[0, 1], [0]]);
  });
});

describe('from the config', () => {
  test('a formula is a product like any other', async () => {
    const double = {
      formula: 'k * lai_crop',
      parameters: { k: 2 },
      range: [0, 4],
      unit: '<m²> & "co"',
      title: 'Подвійний',
    };
    const config = { formulas: { double, різниця: 'nir - red' } };
    const result = await runDone(sentinel({ blue: 0.03, red: 0.04, nir: 0.38 }), { config });
    expect(await firstPixel(result, 'double')).toBe(4);
    expect(await firstPixel(result, 'різниця')).toBeCloseTo(0.34, 6);
    expect(readJson(result.item).assets.double).toMatchObject({
      title: 'Подвійний',
      unit: double.unit,
      'verdigrid:parameters': { k: 2 },
      'verdigrid:uses': { 'lai-crop': { parameters: { slope: 3.618 } }, evi: {} },
    });
  });

  test('soil moisture is called uncalibrated until the user gives the line', async () => {
    const scene = sentinel({ ...withNdvi(0.1), ...withNwi(-0.4) });
    expect((await runDone(scene)).warnings).toEqual(['soil-moisture is uncalibrated: fitted to Kyiv soils.']);
    const calibrated = await runDone(scene, {
      config: { parameters: { 'soil-moisture': { slope: 50, intercept: 30 } } },
    });
    expect(calibrated.warnings).toEqual([]);
    expect(await firstPixel(calibrated, 'soil-moisture')).toBeCloseTo(10, 2);
  });
});
