// Seeded properties of the rows and the alerts that the monitor stores.

import { range } from '@verdigrid/core/arrays';
import { readDocument } from '@verdigrid/core/storage/documents';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { listAll } from '@verdigrid/core/storage/storage';
import { dayFileSchema, historyFolder } from '@verdigrid/operations/zones/store';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ANY_AGE, runMonitor, storedAlerts } from '#test/alerts.ts';
import { newFolder } from '#test/folders.ts';
import { ORIGIN, sentinelScene } from '#test/scenes.ts';
import { fill } from '#test/site.ts';
import { plot, zonesFile } from '#test/zones.ts';

const WIDTH = 12;
const DAYS = ['2023-11-20', '2023-12-10', '2023-12-28', '2024-01-04', '2024-01-20', '2024-02-10'];
/** Blue, red, nir and the scene's class. */
const GROUNDS = {
  dry: [700, 1600, 2400, 4],
  green: [300, 400, 3600, 4],
  hazy: [1500, 1500, 2500, 4],
  cloud: [5000, 5000, 5000, 9],
};
const FIELDS = zonesFile([
  ['west', plot(3, 3, 28, 37)],
  ['across', plot(14, 3, 107, 37)],
  ['east', plot(92, 3, 117, 37)],
]);
const RULE = { zones: 'farm', product: 'vigour', share: 0.3, ...ANY_AGE };
const MONITOR = {
  zones: { farm: { file: FIELDS } },
  alerts: { low: { ...RULE, below: 0.3 }, high: { ...RULE, above: 0.5 } },
};

/** Each tile of a pass has a time of its own. */
function sceneAt(day, ground, [tile, left, right, second], version = 2, copy = '') {
  const band = (index, offset) => (x) => offset + GROUNDS[ground[left + x]][index];
  return sentinelScene({
    id: `${tile}_${day}_${version}${copy}`,
    width: right - left,
    height: 4,
    grid: { originX: ORIGIN.originX + 10 * left },
    properties: { datetime: `${day}T09:00:${second}Z`, 'grid:code': tile, created: `2025-0${version}-01T00:00:00Z` },
    bands: { blue: band(0, 1000), red: band(1, 1000), nir: band(2, 1000), scl: band(3, 0) },
  });
}

/** Each batch has a colour stretch of its own, and the monitor runs after it. */
async function stored(batches) {
  const folder = newFolder();
  for (const [index, batch] of batches.entries()) {
    if (batch.length === 0) continue;
    const formulas = { vigour: { formula: 'ndvi', range: [-1, 1], display: [0, 1 / (1 + index)] } };
    await fill(folder, batch, { products: ['vigour'], config: { formulas } });
    await runMonitor(folder, { formulas, monitor: MONITOR });
  }
  const catalog = new FolderStorage(folder);
  const keys = (await listAll(catalog, historyFolder('farm', 'vigour'))).map(({ key }) => key).sort();
  const days = await Promise.all(keys.map((key) => readDocument(catalog, key, dayFileSchema)));
  return { alerts: await storedAlerts(folder), rows: days.flatMap(({ rows }) => rows.map(({ row }) => row)) };
}

/** Runs of three columns, so that events and recoveries are both common. */
const pass = fc
  .array(fc.constantFrom('dry', 'green', 'green', 'hazy', 'cloud'), { minLength: 4, maxLength: 4 })
  .map((runs) => range(0, WIDTH).map((x) => runs[Math.floor(x / 3)]));
const season = fc.array(pass, { minLength: DAYS.length, maxLength: DAYS.length });
const edges = fc.tuple(fc.integer({ min: 4, max: 7 }), fc.nat(1));
const tilesAt = ([edge, overlap]) => [
  ['MGRS-36UUA', 0, edge + overlap, 20],
  ['MGRS-36UVA', edge, WIDTH, 10],
];
const inTiles = (truth, tiles) => DAYS.flatMap((day, n) => tiles.map((tile) => sceneAt(day, truth[n], tile)));
const RUNS = { numRuns: 3, endOnFailure: true };

test('nothing stored depends on order, on how often the monitor ran, or on stretch, duplicates or older versions', async () => {
  const turns = fc.array(fc.nat(4), { minLength: 24, maxLength: 24 });
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(season, season, edges, turns, async (truth, older, edge, turn) => {
      const tiles = tilesAt(edge);
      const scenes = inTiles(truth, tiles);
      const extras = DAYS.map((day, n) => sceneAt(day, older[n], tiles[n % 2], 1));
      const copies = [1, 4].map((n) => sceneAt(DAYS[n], truth[n], tiles[n % 2], 2, 'copy'));
      const all = [...scenes, ...extras, ...copies];
      const plain = await stored([scenes]);
      expect(await stored(range(0, 5).map((batch) => all.filter((_, index) => turn[index] === batch)))).toEqual(plain);
      compared += plain.alerts.length;
    }),
    RUNS,
  );
  expect(compared).toBeGreaterThan(15);
});

test('no alert depends on where tiles end', async () => {
  const told = ({ alerts }) => alerts.map(({ text, link }) => [text, link]);
  await fc.assert(
    fc.asyncProperty(season, edges, async (truth, edge) => {
      const whole = await stored([inTiles(truth, [['MGRS-36UUA', 0, WIDTH, 10]])]);
      expect(told(await stored([inTiles(truth, tilesAt(edge))]))).toEqual(told(whole));
    }),
    RUNS,
  );
});
