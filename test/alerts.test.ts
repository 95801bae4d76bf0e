import { readFileSync, writeFileSync } from 'node:fs';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { loadConfig } from '@verdigrid/operations/config/load';
import { stateKey } from '@verdigrid/operations/monitor/alert-store';
import { followEntries } from '@verdigrid/operations/monitor/follow';
import { loadZoneSets } from '@verdigrid/operations/monitor/rules';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import { describe, expect, test } from 'vitest';
import { ANY_AGE, runMonitor, storedAlerts } from '#test/alerts.ts';
import { newFolder } from '#test/folders.ts';
import { sentinelScene } from '#test/scenes.ts';
import { fill, useSite } from '#test/site.ts';
import { plot, zonesFile } from '#test/zones.ts';
import { status, zones } from '../packages/cli/src/library.ts';

/** Ten columns of ground: `d` has an ndvi of 0.2 and `g` of 0.8, `c` is cloud, and `h` is green under haze, at 0.25. */
function scene(day, ground, version = 1) {
  const band = (values) => (x) => 1000 + values['dgch'.indexOf(ground[x])];
  return sentinelScene({
    id: `${day}_${version}`,
    width: 10,
    properties: { datetime: `${day}T09:00:00Z`, created: `2025-0${version}-01T00:00:00Z` },
    bands: {
      blue: band([700, 300, 5000, 1500]),
      red: band([1600, 400, 5000, 1500]),
      nir: band([2400, 3600, 5000, 2500]),
      scl: (x) => (ground[x] === 'c' ? 9 : 4),
    },
  });
}

const [DRY, GREEN, CLOUD, HAZE] = [...'dgch'].map((kind) => kind.repeat(10));
const field = (east = 100) => zonesFile([[{ id: 'a&b', name: 'Long Acre' }, plot(0, 0, east, 100)]]);
const LOW = { zones: 'farm', product: 'ndvi', below: 0.3, share: 0.25, ...ANY_AGE };
const configFor = (rule, { file = field(), ...more } = {}) => ({
  monitor: { zones: { farm: { file } }, alerts: { low: { ...LOW, ...rule } }, ...more },
});
const publish = (out, ...passes) =>
  fill(
    out,
    passes.map((pass) => scene(...pass)),
    { products: ['ndvi'] },
  );
const spans = async (catalog) => (await storedAlerts(catalog)).map(({ start, end }) => [start, end]);

/** The monitor runs after each scene of June, which is its day, its ground and its version. */
test.each([
  [
    'moving cloud repeats nothing',
    [
      [1, 'dddggggccc'],
      [6, 'cccggggggg'],
      [11, 'dddggggccc'],
    ],
    [1],
  ],
  [
    'a late scene that moves the start repeats nothing',
    [
      [11, DRY],
      [1, DRY],
    ],
    [11],
  ],
  [
    'a late recovery makes two events of one',
    [
      [1, DRY],
      [11, DRY],
      [6, GREEN],
    ],
    [1, 11],
  ],
  [
    'a notice stands though its scene is reprocessed to cloud',
    [
      [1, GREEN],
      [6, DRY],
      [6, CLOUD, 2],
      [11, DRY],
    ],
    [6],
  ],
  [
    'one that a new version disproves hides no later event',
    [
      [6, DRY],
      [6, GREEN, 2],
      [11, DRY],
    ],
    [6, 11],
  ],
  [
    'haze raises nothing',
    [
      [1, GREEN],
      [6, HAZE],
      [11, DRY],
    ],
    [11],
  ],
])('%s', async (_, passes, expected) => {
  const [catalog, told] = [newFolder(), []];
  for (const [day, ...rest] of passes) {
    await publish(catalog, [`2024-06-${String(day).padStart(2, '0')}`, ...rest]);
    told.push(...(await runMonitor(catalog, configFor())).sent);
  }
  expect(told.map(({ start }) => Number(start.slice(8)))).toEqual(expected);
});

test('haze in January is known by December, and an event lasts through New Year', async () => {
  const catalog = newFolder();
  await publish(
    catalog,
    ['2022-12-20', GREEN],
    ['2023-01-05', HAZE],
    ['2023-12-20', DRY],
    ['2024-01-05', 'cccccccccg'],
  );
  await runMonitor(catalog, configFor());
  expect(await spans(catalog)).toEqual([['2023-12-20', null]]);
  await publish(catalog, ['2024-01-10', GREEN]);
  expect((await runMonitor(catalog, configFor())).sent).toEqual([]);
  expect(await spans(catalog)).toEqual([['2023-12-20', '2024-01-10']]);
});

test('an old event is kept and not told, and an edited rule or outline is judged afresh', async () => {
  const catalog = newFolder();
  await publish(catalog, ['2024-06-01', 'dddddggggg']);
  expect((await runMonitor(catalog, configFor({ withinDays: 60 }))).sent).toEqual([]);
  expect(await spans(catalog)).toEqual([['2024-06-01', null]]);
  for (const below of [0.3, 0.4]) expect((await runMonitor(catalog, configFor({ below }))).sent).toHaveLength(1);
  for (const [east, share] of [
    [50, 1],
    [100, 0.5],
  ]) {
    await runMonitor(catalog, configFor({ below: 0.4 }, { file: field(east) }));
    expect(await storedAlerts(catalog)).toMatchObject([{ share: expect.closeTo(share, 3) }]);
  }
});

test('rows that are published by hand over those of the monitor are measured again', async () => {
  const catalog = newFolder();
  await publish(catalog, ['2024-06-01', DRY]);
  await runMonitor(catalog, configFor());
  await zones({ catalog, zones: field(50), product: ['ndvi'], publish: 'farm' });
  await runMonitor(catalog, configFor());
  expect(await spans(catalog)).toEqual([['2024-06-01', null]]);
});

test('an alert that could not be sent is sent by one of the retries, though they race', async () => {
  const catalog = new FolderStorage(newFolder());
  await publish(catalog.locate(''), ['2024-06-01', DRY]);
  const sets = loadZoneSets(loadConfig(configFor()).config.monitor);
  const follow = (send) => followEntries({ catalog, index: new CatalogIndex(catalog, 0), send }, sets, () => true);
  await expect(follow(() => Promise.reject(new Error('down')))).rejects.toThrow('down');
  const sent = [];
  await Promise.all([1, 2, 3, 4].map(() => follow(async (alert) => sent.push(alert))));
  expect(sent).toHaveLength(1);
});

test('a waiting notice that was stored without its day is sent with it', async () => {
  const catalog = new FolderStorage(newFolder());
  await publish(catalog.locate(''), ['2024-06-01', DRY]);
  const sets = loadZoneSets(loadConfig(configFor()).config.monitor);
  const follow = (send) => followEntries({ catalog, index: new CatalogIndex(catalog, 0), send }, sets, () => true);
  await expect(follow(() => Promise.reject(new Error('down')))).rejects.toThrow('down');
  const path = catalog.locate(stateKey(sets[0].rules[0]));
  const state = JSON.parse(readFileSync(path, 'utf8'));
  Object.assign(state.unsent[0].alert, { day: undefined, datetime: '2024-05-31T22:00:00.000Z' });
  writeFileSync(path, JSON.stringify(state));
  expect((await runMonitor(catalog.locate(''), configFor())).sent).toMatchObject([{ day: '2024-06-01' }]);
});

describe('an alert', () => {
  const site = useSite(async (out) => {
    await publish(out, ['2024-06-01', 'dddgcccccc'], ['2024-06-11', GREEN], ['2024-06-21', DRY]);
    return (await runMonitor(out, configFor())).sent;
  });

  test("explains itself, with the figures of the zone's row", async () => {
    const [first] = site.results;
    const { rows } = await site.json('/zones/farm/ndvi?datetime=2024-06-01');
    expect(rows).toMatchObject([{ valid_share: first.valid_share, mean: first.mean }]);
    expect(first).toMatchObject({
      zone: 'a&b',
      start: '2024-06-01',
      end: '2024-06-11',
      value: expect.closeTo(0.3, 3),
      expected: 0.25,
      valid_share: expect.closeTo(0.4, 3),
      text:
        'Long Acre: ndvi is below 0.3 on 30 % of its area (since 2024-06-01). 40 % of the zone was seen. Of that part, ' +
        '75 % is below 0.3. The mean is 0.35, and the rule alerts from 25 % of the area. It was over by 2024-06-11.',
      link: '/#product=ndvi&zones=farm&zone=a%26b&date=2024-06-01&days=1',
    });
  });

  test('is served as it was sent, newest first', async () => {
    expect(await site.json('/alerts')).toEqual({
      alerts: site.results.toReversed().map((alert) => ({ ...alert, link: site.origin + alert.link })),
      matched: 2,
      rules: [{ rule: 'low', open: 1, reasons: [] }],
    });
  });

  test.each([
    ['state=open', ['2024-06-21']],
    ['state=ended&zone=a%26b&zones=farm&product=ndvi&rule=low', ['2024-06-01']],
    ['datetime=2024-06-05', ['2024-06-01']],
    ['datetime=2024-06-12/2024-06-20', []],
    ['datetime=2025-01-01/..', ['2024-06-21']],
    ['limit=1&offset=1', ['2024-06-01']],
    ['zone=other', []],
  ])('is found by %s', async (query, expected) => {
    expect((await site.json(`/alerts?${query}`)).alerts.map(({ start }) => start)).toEqual(expected);
  });

  test('is not looked for under a mistaken name', async () => {
    const codes = ['rule=high', 'state=closed', 'limit=0'].map(
      async (query) => (await site.get(`/alerts?${query}`)).status,
    );
    expect(await Promise.all(codes)).toEqual([404, 400, 400]);
  });
});

test.each([
  [{ collection: 'sentinel-2-l2' }, {}, 'no ndvi in the collection "sentinel-2-l2". Did you mean "sentinel-2-l2a"?'],
  [{ product: 'vci', below: 30 }, { series: [{ analysis: 'vci' }] }, 'more years'],
  [{ below: undefined, above: 30 }, {}, 'ndvi runs from -1 to 1, so it is never above 30'],
  [{}, { file: field(1000) }, 'In 1 zone of 1, no observation'],
  [{}, { file: zonesFile([['far', plot(9000, 0, 9100, 100)]]) }, 'No scene has touched the zones'],
  [{}, { email: 'someone@example.org' }, 'Only the service can send email'],
])('a rule that cannot fire or be heard says so in monitor and in status: %j %#', async (rule, more, reason) => {
  const catalog = newFolder();
  await publish(catalog, ['2024-06-01', GREEN], ['2024-07-01', GREEN]);
  expect((await runMonitor(catalog, configFor(rule, more))).said.join()).toContain(reason);
  expect((await status({ catalog })).rules).toEqual([
    { rule: 'low', open: 0, reasons: [expect.stringContaining(reason)] },
  ]);
});

test('a mistaken kind of rule is told the right name', () => {
  expect(() => loadConfig(configFor({ against: 'bounds' }))).toThrow('unknown value "bounds". Did you mean "bound"?');
});
