// New Zealand on the morning of 1 February, which is 31 January in UTC.

import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { historyFolder } from '@verdigrid/operations/zones/store';
import { expect, test } from 'vitest';
import { resultsOf, zoneRows } from '#test/command.ts';
import { jsonFile } from '#test/folders.ts';
import { readProduct } from '#test/results.ts';
import { sentinelScene, writeScene } from '#test/scenes.ts';
import { fill, useSite } from '#test/site.ts';
import { tileAt } from '#test/tile-at.ts';
import { zonesFile } from '#test/zones.ts';
import { report } from '../packages/cli/src/library.ts';

const DATETIME = '2023-01-31T22:26:40.000Z';
// The middle of the scenes is at 177° E, on the equator.
const grid = { epsg: 32660, originX: 499_940, originY: 60 };
const RING = [
  [176.9997, -0.0003],
  [177.0003, -0.0003],
  [177.0003, 0.0003],
  [176.9997, 0.0003],
  [176.9997, -0.0003],
];
const scenes = () => [
  sentinelScene({
    id: 'S2B_60NWF_20230131_0_L2A',
    grid,
    width: 12,
    properties: { platform: 'S2B', datetime: DATETIME },
  }),
  sentinelScene({ id: 'S2B_60NWF_20230130_0_L2A', grid, width: 12, properties: { datetime: '2023-01-30T22:56:00Z' } }),
  writeScene({
    id: 'HLS.S30.T60NWF.2023031T222559.v2.0',
    grid,
    width: 4,
    metres: 30,
    bands: { B04: 1000, B8A: 3000, Fmask: { value: 64, type: 'uint8' } },
    properties: { datetime: '2023-01-31T22:27:00Z' },
  }),
];
const site = useSite((out) => fill(out, scenes(), { products: ['ndvi'] }));
const get = (path) => site.json(path);
const DAY = ['--from', '2023-02-01', '--to', '2023-02-01'];

test("a composite has the day's pass once", async () => {
  const [made, ...others] = await resultsOf('composite', site.folder, '--product', 'ndvi', ...DAY);
  expect(others).toEqual([]);
  expect(new Set((await readProduct(made, 'ndvi-count')).values)).toEqual(new Set([1]));
});

test('the routes take a bare date as the local day, and STAC as that in UTC', async () => {
  const { observations } = await get('/point/ndvi?lon=177&lat=0&datetime=2023-02-01');
  expect(observations).toMatchObject([{ datetime: DATETIME, day: '2023-02-01', collection: 'sentinel-2-l2a' }]);
  const found = async (query) => (await get(`/stac/search?collections=hls&${query}`)).features.length;
  expect(await Promise.all(['datetime=2023-01-31', 'datetime=2023-02-01', 'days=2023-02-01'].map(found))).toEqual([
    1, 0, 1,
  ]);
});

test("a tile shows the scene of a pass that a point's history gives, though a coarser one is later", async () => {
  const tile = async (layer, query = '') =>
    (await site.get(`${layer}/ndvi/${tileAt(177, 0.0001, 16)}.png?rescale=0.4,0.6${query}`)).arrayBuffer();
  const finer = await tile('/tiles/sentinel-2-l2a/S2B_60NWF_20230131_0_L2A');
  expect(Buffer.from(await tile('/mosaic', '&datetime=2023-02-01'))).toEqual(Buffer.from(finer));
});

test('zones that were filed by the day in UTC are neither doubled nor lost', async () => {
  const publish = (...flags) =>
    zoneRows(site.folder, zonesFile([['a', [RING]]]), '--product', 'ndvi', '--publish', 'farm', ...flags);
  await publish();
  const folder = join(site.folder, historyFolder('farm', 'ndvi', undefined));
  expect(readdirSync(folder)).toEqual(['2023-01-31.json', '2023-02-01.json']);
  renameSync(join(folder, '2023-01-31.json'), join(folder, '2023-01-30.json'));
  renameSync(join(folder, '2023-02-01.json'), join(folder, '2023-01-31.json'));

  await publish('--from', '2023-01-31', '--to', '2023-01-31');
  expect((await get('/zones/farm/ndvi?zone=a')).rows).toHaveLength(2);
  expect((await get('/zones/farm/ndvi?zone=a&datetime=2023-02-01')).rows).toMatchObject([{ datetime: DATETIME }]);
});

test('an alert names the local day', async () => {
  const low = { zones: 'farm', product: 'ndvi', below: 0.6, share: 0.5, withinDays: 50_000 };
  const monitor = { zones: { farm: { file: zonesFile([['a', [RING]]]) } }, alerts: { low } };
  expect(await resultsOf('monitor', site.folder, '--config', jsonFile({ monitor }))).toMatchObject([
    {
      alert: {
        datetime: '2023-01-30T22:56:00.000Z',
        day: '2023-01-31',
        start: '2023-01-31',
        link: expect.stringContaining('&date=2023-01-31&'),
      },
    },
  ]);
  const openOn = async (date) => (await report({ catalog: site.folder, date, out: jsonFile({}, 'b.html') })).openAlerts;
  expect([await openOn('2023-01-30'), await openOn('2023-01-31')]).toEqual([0, 1]);
});
