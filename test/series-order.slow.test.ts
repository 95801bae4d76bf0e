// Seeded properties of what the monitor stores. A value is read as a user would: at a place, from whatever covers it.

import { range } from '@verdigrid/core/arrays';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { Sources } from '@verdigrid/core/storage/sources';
import { loadConfig } from '@verdigrid/operations/config/load';
import { openDataCube } from '@verdigrid/operations/cube/data-cube';
import { dueTasks } from '@verdigrid/operations/monitor/due';
import { withPipeline } from '@verdigrid/operations/scenes/local-pipeline';
import { runTask } from '@verdigrid/operations/tasks';
import { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { MEASURED, measuredScene, ORIGIN } from '#test/scenes.ts';
import { fill } from '#test/site.ts';
import { lonLatAt } from '#test/zones.ts';

const WIDTH = 4;
const DAYS = [2021, 2022, 2023].flatMap((year) =>
  [3, 16, 27].map((day) => `${year}-06-${String(day).padStart(2, '0')}`),
);
const CONFIG = {
  ...MEASURED,
  products: ['ndvi'],
  parameters: { vci: { least_years: 2 }, trend: { least_observations: 5 }, phenology: { least_observations: 2 } },
  monitor: {
    composites: [{ product: 'ndvi', period: 'month' }],
    series: [{ analysis: 'vci', period: 'month' }, { analysis: 'trend' }, { analysis: 'phenology' }],
  },
};
const READ = [
  ['composite-median-month', 'ndvi'],
  ['series-month', 'vci'],
  ['series', 'trend'],
  ['series', 'season-peak-value'],
];

/** Columns `left` to `right` of one day's ground, as a scene of that grid tile. */
function sceneAt(day, ground, tile, [left, right], made = 2, copy = '') {
  const properties = { datetime: `${day}T09:00:00Z`, 'grid:code': tile, created: `2025-0${made}-01` };
  const grid = { originX: ORIGIN.originX + 10 * left };
  return measuredScene(
    day,
    { ndvi: ground.slice(left, right) },
    { id: `${tile}_${day}_${made}${copy}`, properties, grid },
  );
}

/** As the service reviews: only what has changed since the last time. */
async function reviewSince(catalog, since) {
  const now = new Date().toISOString();
  const { settings, config } = loadConfig(CONFIG);
  await withPipeline({ out: catalog, sources: new Sources(), threads: 1 }, async (pipeline) => {
    const cube = await openDataCube(pipeline, settings);
    for (const task of dueTasks(cube, config.monitor, since, now))
      expect((await runTask(cube, task)).error).toBeUndefined();
  });
  return now;
}

/** For each product and pixel, its valid values by the first day of their period. */
async function storedValues(batches) {
  const catalog = newFolder();
  let since = '';
  for (const batch of batches.filter(({ length }) => length > 0)) {
    await fill(catalog, batch, { config: CONFIG });
    since = await reviewSince(catalog, since);
  }
  const reader = new ProductReader(new FolderStorage(catalog));
  const valuesAt = async ([collection, product], column) => {
    const { observations } = await reader.history(
      { product, collections: [collection] },
      lonLatAt([10 * column + 5, 5]),
    );
    return observations.filter(({ value }) => value !== null).map(({ day, value }) => `${day} ${value}`);
  };
  return Promise.all(READ.map((read) => Promise.all(range(0, WIDTH).map((column) => valuesAt(read, column)))));
}

const pixel = fc.oneof(
  { weight: 6, arbitrary: fc.integer({ min: 10, max: 90 }).map((n) => n / 100) },
  fc.constant(Number.NaN),
);
const row = fc.array(pixel, { minLength: WIDTH, maxLength: WIDTH });
const grounds = fc.array(row, { minLength: DAYS.length, maxLength: DAYS.length });
const WHOLE = [0, WIDTH];

function inBatches(scenes, turns) {
  return range(0, 3).map((batch) => scenes.filter((_, index) => turns[index % turns.length] === batch));
}

test('nothing stored depends on order, on reviews, on duplicates or older versions, or on where tiles end', async () => {
  const turns = fc.array(fc.nat(2), { minLength: 13, maxLength: 13 });
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(
      grounds,
      grounds,
      turns,
      fc.integer({ min: 1, max: WIDTH - 2 }),
      async (truth, older, turn, edge) => {
        const plain = await storedValues([DAYS.map((day, n) => sceneAt(day, truth[n], 'MGRS-36UUA', WHOLE))]);
        const tiles = Object.entries({ 'MGRS-36UUA': [0, edge + 1], 'MGRS-36UVA': [edge, WIDTH] });
        const muddled = DAYS.flatMap((day, n) =>
          tiles.flatMap(([tile, columns]) => [
            sceneAt(day, truth[n], tile, columns),
            ...(n % 3 === 0 ? [sceneAt(day, older[n], tile, columns, 1)] : []),
            ...(n % 4 === 1 ? [sceneAt(day, truth[n], tile, columns, 2, 'copy')] : []),
          ]),
        );
        expect(await storedValues(inBatches(muddled, turn))).toEqual(plain);
        compared += plain.flat(2).length;
      },
    ),
    { numRuns: 4, endOnFailure: true },
  );
  expect(compared).toBeGreaterThan(80);
}, 300_000);

test("results on a coarser grid's tile give way when a better tile comes to cover it", async () => {
  const [truth] = fc.sample(grounds, 1);
  const scenes = DAYS.map((day, n) => sceneAt(day, truth[n], n === 4 ? 'MGRS-36UUA' : 'WRS2-181025', WHOLE));
  const together = await storedValues([scenes]);
  expect(together.flat(2).length).toBeGreaterThan(20);
  expect(await storedValues([scenes.toSpliced(4, 1), [scenes[4]]])).toEqual(together);
});
