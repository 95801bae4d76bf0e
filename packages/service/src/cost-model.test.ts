import { rectangle } from '@verdigrid/core/geo/polygons';
import { loadConfig } from '@verdigrid/operations/config/load';
import { expect, test } from 'vitest';
import { estimateItem, estimateScene } from './cost-model.ts';
import { tieredStorage } from './prices.ts';

test('a scene that only moves bytes costs what the arithmetic says', () => {
  const profile = {
    strip: { invocations: 10, cpuSeconds: 0, megabytesRead: 780, megabytesWritten: 1560 },
    assemble: { invocations: 2, cpuSeconds: 0, megabytesRead: 780, megabytesWritten: 780 },
    resultMegabytes: 1000,
    gets: 1000,
    puts: 1000,
  };
  // A strip takes 0.3 + 1 + 2 s, and a product 0.3 + 10 s. With plan and publish that is 15.6 s.
  const gbSeconds = 2 * 10 * 3.3 + (2 * 10.3 + 1) + 0.5 * (15.6 + 1);
  expect(estimateScene(profile, 2048)).toEqual({
    seconds: expect.closeTo(15.6, 6),
    processing: expect.closeTo(gbSeconds * 0.0000133334 + 0.0004 + 0.005 + 0.000037, 6),
    storageMonthly: 0.023,
    gigabytes: 1,
  });
});

test('cloud, a border and fewer products each shrink the result', () => {
  const item = (cloud) => ({
    id: 'S2A_',
    footprint: [[rectangle([30, 50, 31, 51])]],
    properties: { 'eo:cloud_cover': cloud },
  });
  const size = (cloud, config) => estimateItem(item(cloud), loadConfig(config).settings, 1024).gigabytes;
  expect(size(75, { area: [29, 49, 30.5, 52], products: ['ndvi', 'evi'] }) / size(0, {})).toBeCloseTo(
    0.25 * 0.5 * (2 / 10),
    4,
  );
});

test("what a config adds to Sentinel-2's ten default products is counted, in bytes too", () => {
  const size = (config) =>
    estimateItem({ id: 'S2A_', footprint: [], properties: {} }, loadConfig(config).settings, 1024).gigabytes;
  expect(size({ optionalProducts: ['true-colour'], formulas: { twice: '2 * ndvi' } }) / size({})).toBeCloseTo(
    12 / 10,
    6,
  );
  expect(size({ precision: 'compact' }) / size({ precision: 'compact', products: ['ndvi'] })).toBeCloseTo(10, 6);
});

test('a scene costs by the ground that it covers, however small it is', () => {
  const size = (footprint) =>
    estimateItem({ id: 'S2A_', footprint, properties: {} }, loadConfig({ area: [29, -1, 32, 1] }).settings, 1024)
      .gigabytes;
  // On the equator, 0.01° is 1,113.2 m east and 1,105.7 m north. A whole tile is 109.8 km square.
  expect(size([[rectangle([30, 0, 30.01, 0.01])]]) / size([]) / ((1.1132 * 1.1057) / 109.8 ** 2)).toBeCloseTo(1, 3);
});

test('a gigabyte gets cheaper after one month unread, and again after three', () => {
  expect([tieredStorage(0.5), tieredStorage(12), tieredStorage(12, 2)]).toEqual(
    [0.0115, 0.023 + 2 * 0.0125 + 9 * 0.004, 3 * 0.023 + 2 * 0.0125 + 7 * 0.004].map((dollars) =>
      expect.closeTo(dollars, 9),
    ),
  );
});
