// The rates of docs/accuracy.md, on real series. The drops are injected.

import { groupBy } from '@verdigrid/core/arrays';
import { alertRuleSchema, toDetector } from '@verdigrid/methods/alerts/kinds';
import { expect, test } from 'vitest';
import { ANY_AGE, runMonitor } from '#test/alerts.ts';
import {
  damaged,
  observed,
  readFields,
  readOblasts,
  scoreFields,
  scoreSeasons,
  zoneSeries,
} from '#test/field-series.ts';
import { newFolder } from '#test/folders.ts';
import { dataPath, describeWith } from '#test/needs.ts';
import { fill, useSite } from '#test/site.ts';
import { zones } from '../../packages/cli/src/library.ts';

const events = (against, series) =>
  toDetector(alertRuleSchema.parse({ zones: 'all', product: 'ndvi', against })).detect(series).events;

describeWith(['data'], 'the rule against neighbours', () => {
  const read = (table, outlines) => readFields(dataPath('field-series', table), dataPath('field-series', outlines));
  const bavaria = () => read('bavaria-2018.csv', 'bavaria-fields.geojson');
  const ARABLE = ['winter-wheat', 'maize', 'winter-barley', 'winter-rapeseed'];
  const SETS = {
    wheat: [() => read('freising-wheat-2018.csv', 'freising-wheat-fields.geojson'), undefined],
    arable: [bavaria, ({ group }) => ARABLE.includes(group)],
    grassland: [bavaria, ({ group }) => group === 'grassland'],
  };
  const CROPS = { known: ({ group }) => group, unknown: () => '', 'each its own': ({ id }) => id };

  test.each([
    ['wheat', 'known', 0.05, 0.9],
    ['arable', 'known', 0.05, 0.6],
    ['grassland', 'known', 0.05, 0.65],
    ['wheat', 'unknown', 0.05, 0.85],
    ['arable', 'unknown', 0.1, 0.3],
    ['grassland', 'unknown', 0.1, 0.45],
    ['wheat', 'each its own', 0.05, 0.75],
    ['arable', 'each its own', 0.12, 0.55],
    ['grassland', 'each its own', 0.4, 0.4],
  ])('on %s whose crop is %s alerts at most %f, and finds at least %f', (set, crops, most, least) => {
    const [fields, isScored] = SETS[set];
    const detect = (some) =>
      events(
        'neighbours',
        some.map((field) => ({ ...field, group: CROPS[crops](field) })),
      );
    const { alerted, found } = scoreFields(fields(), detect, isScored);
    expect(alerted).toBeLessThanOrEqual(most);
    expect(found).toBeGreaterThanOrEqual(least);
  });

  test('is quiet through the ripening and harvest of three lone fields, and finds a drop on any day of May', async () => {
    const catalog = newFolder();
    await fill(catalog, [dataPath('s2-wheat-season')], { products: ['ndvi'] });
    const rows = await zones({ catalog, zones: dataPath('s2-wheat-farm'), product: ['ndvi'] });
    const clear = rows.filter(({ mean, hazy }) => mean !== null && !hazy);
    const fields = [...groupBy(clear, ({ zone }) => zone)].map(([id, own]) =>
      zoneSeries(
        id,
        own.map(({ datetime, mean, valid_share }) => observed(datetime.slice(0, 10), mean, { seen: valid_share })),
      ),
    );
    expect(fields).toHaveLength(3);
    expect(events('neighbours', fields)).toEqual([]);
    for (const day of ['01', '11', '14', '16', '26']) {
      const found = events(
        'neighbours',
        fields.map((field) => damaged(field, `2022-05-${day}`)),
      );
      expect(found.map(({ confirmed }) => confirmed.day <= '2022-06-13')).toEqual([true, true, true]);
    }
  });
});

describeWith(['data'], 'a fixed bound on three healthy fields of wheat', () => {
  const site = useSite((out) => fill(out, [dataPath('s2-wheat-season')], { products: ['ndvi'] }));
  const alertsWith = async (more) => {
    const rule = { zones: 'farm', product: 'ndvi', ...ANY_AGE, ...more };
    const rules = [3, 4, 5, 6, 7, 8].flatMap((tenths) =>
      [10, 25, 50].map((percent) => [
        `low-${tenths}-${percent}`,
        { ...rule, below: tenths / 10, share: percent / 100 },
      ]),
    );
    const monitor = { zones: { farm: { file: dataPath('s2-wheat-farm') } }, alerts: Object.fromEntries(rules) };
    return (await runMonitor(site.folder, { monitor })).sent;
  };

  test('alerts for bare soil and ripening, and never in the haze of May, which is not ranked either', async () => {
    const alerts = await alertsWith({});
    expect(alerts).toHaveLength(110);
    expect(alerts.filter(({ start }) => start === '2022-03-05')).toHaveLength(51);
    expect(alerts.filter(({ start }) => start >= '2022-06-18')).toHaveLength(57);
    expect(alerts.filter(({ start }) => start === '2022-06-10')).toHaveLength(2);
    const { rows } = await site.json('/zones/farm/ndvi?datetime=2022-04-27/2022-05-26');
    expect(rows.map(({ datetime, mean }) => datetime < '2022-05-17' && mean > 0.85)).toEqual([true, true, true]);
  });

  test('is quiet in its season, unless the bound is as high as 0.8', async () => {
    expect((await alertsWith({ season: '05-01/06-15' })).map(({ rule }) => rule)).toEqual(Array(3).fill('low-8-10'));
  });
});

describeWith(['data'], 'the rule against history', () => {
  test.each([
    ['ndvi and temperature', true, 0.6, 0.05],
    ['ndvi alone', false, 0.6, 0.2],
  ])("finds Ukraine's droughts from %s", (_, hasTemperature, least, most) => {
    const oblasts = readOblasts(dataPath('field-series/ukraine-oblasts-weekly.csv'));
    const { droughts, found, alerted } = scoreSeasons(oblasts, ({ id, weeks }) => {
      const series = (column) => weeks.map((week) => observed(week.day, week[column]));
      return events('history', [zoneSeries(id, series('ndvi'), { companion: hasTemperature ? series('lst') : [] })]);
    });
    expect(droughts).toBe(45);
    expect(found).toBeGreaterThanOrEqual(least);
    expect(alerted).toBeLessThanOrEqual(most);
  });
});
