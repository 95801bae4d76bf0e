import { join } from 'node:path';
import { toScene } from '@verdigrid/core/sensors/to-scene';
import { loadSettings } from '@verdigrid/operations/config/load-settings';
import { withPipeline } from '@verdigrid/operations/scenes/local-pipeline';
import { parseItem } from '@verdigrid/stac/read/item';
import { expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { readJson, readProduct } from '#test/results.ts';
import { ORIGIN, sentinelScene, writeBand } from '#test/scenes.ts';
import { plot } from '#test/zones.ts';

const DESCRIBED = { title: '', description: '', ramp: 'viridis', limits: '', source: '' };

/** Runs one product of these statistics, as a built-in one would be. */
async function make(item, formula, statistics, { threads = 1, out = newFolder(), ...options } = {}) {
  const { settings, sources } = await loadSettings(options);
  const scene = toScene(parseItem({ href: item, item: readJson(item) }, 'item'), settings);
  const wanted = [{ id: 'made', formula, statistics, ...DESCRIBED }];
  const result = await withPipeline({ out, sources, threads }, ({ run }) =>
    run(scene, { ...settings, wanted, named: true }),
  );
  const asset = readJson(result.item).assets.made;
  return { ...(await readProduct(result, 'made')), result, asset, constants: asset['verdigrid:constants'] };
}

// Red is 0.1 + x / 10,000. The eastern 100 columns are cloud.
const RAMP = sentinelScene({
  width: 1100,
  height: 600,
  bands: { red: (x) => 2000 + x, scl: { metres: 20, value: (x) => (x < 500 ? 4 : 9) } },
});

test('each statistic is of the clear pixels, and is recorded in the item', async () => {
  const { constants, values } = await make(RAMP, 'red - middle + 0 * (least + most + pixels + dark + brighter)', {
    middle: { of: 'red', take: 'mean' },
    least: { of: 'red', take: 'min' },
    most: { of: 'red', take: 'max' },
    pixels: { of: 'red', take: 'count' },
    dark: { of: 'floor(10000 * red - 1499.5)', take: 'percentile', percent: 10 },
    brighter: { of: 'red > middle ? red : nodata', take: 'mean' },
  });
  const near = (value) => expect.closeTo(value, 6);
  expect(constants).toEqual({
    middle: near(0.14995),
    least: near(0.1),
    most: near(0.1999),
    pixels: 600_000,
    dark: -401,
    brighter: near(0.17495),
  });
  expect([values[0], values[999], values[1000]]).toEqual([near(-0.04995), near(0.04995), Number.NaN]);
});

test('a coarse grid runs smoothly between its cells, and on past the outer ones', async () => {
  const { values } = await make(RAMP, 'around', { around: { of: 'red', take: 'mean', cellMetres: 1000 } });
  // Bilinear interpolation of a ramp's cell means is the ramp itself.
  for (const x of [50, 99, 100, 511, 512, 949]) expect(values[550 * 1100 + x]).toBeCloseTo(0.1 + x / 10_000, 6);
  expect([values[0], values[999]]).toEqual([expect.closeTo(0.10495, 6), expect.closeTo(0.19495, 6)]);
});

test('neither the area of interest nor the threads change a statistic', async () => {
  const statistics = { middle: { of: 'red', take: 'mean' }, around: { of: 'red', take: 'max', cellMetres: 2000 } };
  const aoi = { type: 'Polygon', coordinates: plot(3000, 1000, 3100, 1100) };
  const [whole, part] = [
    await make(RAMP, 'around - middle', statistics, { threads: 2 }),
    await make(RAMP, 'around - middle', statistics, { aoi }),
  ];
  const valueAt = ({ grid, values }, east, south) =>
    values[((grid.originY - ORIGIN.originY + south) / 10) * grid.width + (ORIGIN.originX + east - grid.originX) / 10];
  expect(part.grid.width).toBeLessThan(15);
  expect(part.constants).toEqual(whole.constants);
  // The maxima are 0.1399 and 0.1599, in cells whose centres are at columns 300 and 500.
  expect(valueAt(part, 3050, 1050)).toBeCloseTo(0.1399 + (0.02 * 5.5) / 200 - 0.14995, 6);
  expect(valueAt(whole, 3050, 1050)).toBe(valueAt(part, 3050, 1050));
});

test('a sample is four fixed tiles', async () => {
  const scene = sentinelScene({ width: 2100, bands: { red: (x, y) => 2000 + 100 * (x >> 9) + 1000 * (y >> 9) } });
  const aoi = { type: 'Polygon', coordinates: plot(0, 0, 100, 100) };
  const sampled = (take) => ({ of: 'red', take, isSampled: true });
  const statistics = { pixels: sampled('count'), least: sampled('min'), most: sampled('max') };
  expect((await make(scene, 'red + pixels + least + most', statistics, { aoi })).constants).toEqual({
    pixels: 4 * 512 ** 2,
    least: expect.closeTo(0.21, 6),
    most: expect.closeTo(0.43, 6),
  });
});

test('with no pixel to measure, a count is 0 and a mean is nodata', async () => {
  const none = (take) => ({ of: 'red > 1 ? red : nodata', take });
  const { values } = await make(sentinelScene(), 'first(typical, 7) + pixels', {
    typical: none('mean'),
    pixels: none('count'),
  });
  expect(values[0]).toBe(7);
});

test('a result is up to date until a band that only its statistic reads has changed', async () => {
  const [folder, out] = [newFolder(), newFolder()];
  const again = () =>
    make(join(folder, 'item.json'), 'red / typical', { typical: { of: 'nir', take: 'mean' } }, { out });
  sentinelScene({ folder });
  await again();
  expect((await again()).result.status).toBe('unchanged');
  writeBand(join(folder, 'nir.tif'), { width: 8, height: 8, value: 1718 });
  expect((await again()).values[0]).toBeCloseTo(1, 6);
});
