import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '@verdigrid/core/arrays';
import { dayAfter } from '@verdigrid/core/days';
import { historyFolder } from '@verdigrid/operations/zones/store';
import { describe, expect, test } from 'vitest';
import { resultsOf, verdigrid, zoneRows } from '#test/command.ts';
import { jsonFile, newFolder } from '#test/folders.ts';
import { readJson } from '#test/results.ts';
import { MEASURED, measuredScene, sentinelScene } from '#test/scenes.ts';
import { fill, useSite } from '#test/site.ts';
import { plot, zonesFile } from '#test/zones.ts';
import { zones as measureZones } from '../packages/cli/src/library.ts';

/** The west 100 m are bare, with an ndvi of 0.2. The east has an ndvi of 0.6 and an rvi of 4, and cloud on its last 40 m. */
const scene = (day) =>
  sentinelScene({
    id: day,
    width: 20,
    properties: { datetime: `${day}T09:00:00Z` },
    bands: {
      blue: 1400,
      red: 2000,
      nir: (x) => (x < 10 ? 2500 : 5000),
      scl: { metres: 20, value: (x) => (x < 8 ? 4 : 9) },
    },
  });
const config = { weather: { shortwave: 18.75, tmin: 15, vpd: 500 }, parameters: { yield: { optimal: 130 } } };
const products = ['ndvi', 'vegetation-mask', 'lai', 'gpp', 'biomass', 'yield'];
const near = (value) => expect.closeTo(value, 1.7 - Math.floor(Math.log10(value)));

const site = useSite((out) => fill(out, ['2023-06-02', '2024-06-12'].map(scene), { products, config }));
const rowsOf = (zones, product, ...flags) =>
  zoneRows(site.folder, zonesFile(zones), '--product', product, '--from', '2024-01-01', ...flags);

test('pixels on an edge count by the part covered, and cloud counts against the valid share', async () => {
  const rows = await rowsOf(
    [
      ['edge', plot(85, 0, 105, 100)],
      ['cloudy', plot(140, 0, 180, 100)],
    ],
    'ndvi',
  );
  expect(rows).toMatchObject([
    {
      zone: 'edge',
      count: near(20),
      mean: near(0.3),
      median: 0.2,
      min: 0.2,
      max: 0.6,
      std: near(0.1732),
      cv: near(0.577),
    },
    { zone: 'cloudy', valid_share: near(0.5), valid_ha: near(0.2) },
  ]);
});

test('features that share an id are one zone, whose overlap counts once', async () => {
  const parts = [plot(0, 0, 60, 100), plot(40, 0, 100, 100)].map((rings) => [{ Farm: 7 }, rings]);
  expect(await rowsOf(parts, 'ndvi', '--id', 'farm')).toMatchObject([{ zone: '7', valid_ha: near(1) }]);
});

test('areas, carbon and the harvest are totalled, and wheat is graded', async () => {
  const [green, lai, gpp] = await rowsOf([['all', plot(0, 0, 150, 200)]], 'vegetation-mask,lai,gpp');
  const [biomass, harvest] = await rowsOf([['wheat', plot(100, 0, 150, 200)]], 'biomass,yield');
  const carbon = 0.01 * 1.3 * 9 * (2 * (1.164 * 0.2 - 0.143) + (1.164 * 0.6 - 0.143));
  expect([green.green_area_ha, lai.leaf_area_ha, gpp.carbon_t, gpp.co2_t]).toEqual(
    [1, 1.672, carbon, carbon * 3.67].map(near),
  );
  expect([biomass.mean, biomass.condition, harvest.harvest_t]).toEqual([near(129.5), 'fair', near(6.56)]);
});

test("CSV keeps a user's text from Excel's formulas, and GeoJSON keeps their properties", async () => {
  const zones = zonesFile([[{ name: '=SUM(A1), "Ліс"', crop: 'rye' }, plot(0, 0, 50, 50)]]);
  const output = async (format) =>
    (await verdigrid(['zones', site.folder, '--zones', zones, '--product', 'ndvi', '--format', format])).stdout;
  const [header, first] = (await output('csv')).split(/\r?\n/);
  expect(header).toMatch(/^\uFEFFzone,name,datetime,product,/);
  expect(first).toMatch(/^"'=SUM\(A1\), ""Ліс""",/);
  expect(JSON.parse(await output('geojson')).features[1].properties).toMatchObject({ crop: 'rye', mean: 0.2 });
});

test.each([
  [
    [['swapped', plot(0, 0, 50, 50).map((ring) => ring.map((point) => point.toReversed()))]],
    'ndvi',
    'longitude comes first',
  ],
  [[['a', plot(0, 0, 50, 50)]], 'nvdi', 'Did you mean "ndvi"?'],
  [[7, 7, 1].map((id) => [{ id }, plot(0, 0, 50, 50)]), 'ndvi', 'some features share an id'],
  [[], 'ndvi', 'holds no zone'],
])('a wrong call names its cause: %#', async (zones, product, message) => {
  const call = ['zones', site.folder, '--zones', zonesFile(zones), '--product', product];
  expect(await verdigrid(call)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
});

test('dates that were made with different parameters are warned of', async () => {
  const out = newFolder();
  for (const [day, slope] of [
    ['2024-06-02', 5],
    ['2024-06-12', 6],
  ])
    await fill(out, [scene(day)], { products: ['lai-crop'], config: { parameters: { 'lai-crop': { slope } } } });
  const call = ['zones', out, '--zones', zonesFile([['a', plot(0, 0, 50, 50)]]), '--product', 'lai-crop'];
  expect((await verdigrid(call)).stderr).toContain('different formulas, parameters or models');
  expect((await verdigrid([...call, '--from', '2024-06-10'])).stderr).toBe('');
});

test("publishing one collection leaves other sensors' rows, and one row for a pass", async () => {
  const catalog = newFolder();
  const ndvi = { 'landsat-c2-l2': 0.2, 'sentinel-2-l2a': 0.4, 'sentinel-2-c1-l2a': 0.6 };
  const scenes = Object.entries(ndvi).map(([collection, value]) =>
    measuredScene('2024-06-01', { ndvi: [value] }, { id: collection, collection }),
  );
  const sensors = Object.fromEntries(Object.keys(ndvi).map((name) => [name, MEASURED.sensors.measured]));
  await fill(catalog, scenes, { products: ['ndvi'], config: { ...MEASURED, sensors } });
  const zones = zonesFile([['a', plot(0, 0, 10, 10)]]);
  for (const collection of Object.keys(ndvi))
    await measureZones({ catalog, zones, product: ['ndvi'], collections: [collection], publish: 'farm' });
  const { rows } = readJson(`${catalog}/.verdigrid/zones/farm/ndvi/scenes/2024-06-01.json`);
  expect(rows.map(({ row }) => row.mean)).toEqual([0.2, 0.6]);
});

describe('in the API', () => {
  const file = zonesFile([
    ['green', plot(100, 0, 150, 200)],
    ['bare', plot(0, 0, 100, 200)],
  ]);
  const get = async (path) =>
    (await site.json(path)).rows?.map(({ zone, datetime, mean }) => [zone, datetime.slice(0, 10), mean]);

  test('published zones have a ranking and a history', async () => {
    await zoneRows(site.folder, file, '--product', 'ndvi', '--publish', 'поля');
    await expect
      .poll(() => get('/zones/поля/ndvi'), { timeout: 60_000 })
      .toEqual([
        ['bare', '2024-06-12', 0.2],
        ['green', '2024-06-12', 0.6],
      ]);
    expect(await get('/zones/поля/ndvi?zone=green')).toEqual([
      ['green', '2023-06-02', 0.6],
      ['green', '2024-06-12', 0.6],
    ]);
    expect(await get('/zones/поля/ndvi?zone=green&datetime=../2023-12-31')).toHaveLength(1);
    expect(await get('/zones/поля/ndvi?collection=sentinel-2-l2a')).toHaveLength(2);
    const faults = ['/zones/other', '/zones/поля/lai', '/zones/поля/ndvi?zone=x', '/zones/поля/ndvi?datetime=x'];
    expect(await Promise.all(faults.map(async (path) => (await site.get(path)).status))).toEqual([404, 404, 404, 400]);
  });

  test('a rule on composites that the monitor does not make is refused', async () => {
    const dry = { zones: 'fields', product: 'ndvi', collection: 'composite-median-10d', below: 0.3, share: 0.25 };
    const monitor = {
      composites: [{ product: 'ndvi', period: 'month' }],
      zones: { fields: { file } },
      alerts: { dry },
    };
    const { stderr } = await verdigrid(['monitor', site.folder, '--config', jsonFile({ monitor })]);
    expect(stderr).toContain('the monitor does not make "composite-median-10d"');
  });

  test('a history says when it stops at the latest 2,000 days', async () => {
    await zoneRows(site.folder, file, '--product', 'ndvi', '--publish', 'long');
    const folder = join(site.folder, historyFolder('long', 'ndvi', undefined));
    const empty = JSON.stringify({ formatVersion: 1, done: [], rows: [] });
    for (const day of range(0, 1999)) writeFileSync(join(folder, `${dayAfter('2024-07-01', day)}.json`), empty);
    const history = (query = '') => site.json(`/zones/long/ndvi?zone=bare${query}`);
    await expect.poll(history, { timeout: 60_000 }).toMatchObject({ rows: [{ mean: 0.2 }], truncated: true });
    expect(await history('&datetime=../2024-12-31')).toMatchObject({ rows: [{}, {}], truncated: false });
  });

  test('the monitor command keeps composites and zones, and tells an alert once', async () => {
    const monitor = {
      composites: [{ product: 'ndvi', period: 'month' }],
      zones: { fields: { file } },
      alerts: {
        bare: { zones: 'fields', product: 'ndvi', below: 0.3, share: 0.25, withinDays: 50_000 },
        ...Object.fromEntries(
          ['sentinel-2-l2a', 'hls'].map((collection) => [
            collection,
            { zones: 'fields', product: 'ndvi', collection, above: 0.5, share: 1, withinDays: 50_000 },
          ]),
        ),
      },
    };
    const once = () => resultsOf('monitor', site.folder, '--config', jsonFile({ monitor }));
    expect((await once()).map(({ status, alert }) => status ?? alert.text)).toEqual([
      'done',
      'done',
      expect.stringContaining('bare: ndvi is below 0.3 on 100 % of its area (since 2023-06-02).'),
      expect.stringContaining('green: ndvi is above 0.5 on 100 % of its area (since 2023-06-02).'),
    ]);
    expect((await once()).map(({ status }) => status)).toEqual(['unchanged', 'unchanged']);
    await expect
      .poll(() => get('/zones/fields/ndvi?collection=composite-median-month&zone=bare'), { timeout: 60_000 })
      .toHaveLength(2);
  });
});
