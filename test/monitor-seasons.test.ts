// The monitor keeps phenology, trends and season totals, from the same requests as the command.

import { range } from '@verdigrid/core/arrays';
import { DAY_MS } from '@verdigrid/core/days';
import { Sources } from '@verdigrid/core/storage/sources';
import { yearlySeasons } from '@verdigrid/methods/series/periods';
import { loadConfig } from '@verdigrid/operations/config/load';
import { openDataCube } from '@verdigrid/operations/cube/data-cube';
import { dueTasks } from '@verdigrid/operations/monitor/due';
import { withPipeline } from '@verdigrid/operations/scenes/local-pipeline';
import { describe, expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { firstPixel } from '#test/results.ts';
import { MEASURED, measuredScene } from '#test/scenes.ts';
import { fill } from '#test/site.ts';
import { monitor, series } from '../packages/cli/src/library.ts';

/** A season that peaks on day 180 at 0.8, on ground that greens by 0.02 a year from 2022. */
function ndviOn(day) {
  const [year, ofYear] = [Number(day.slice(0, 4)), (Date.parse(day) - Date.parse(day.slice(0, 4))) / DAY_MS + 1];
  return 0.5 + 0.3 * Math.cos((2 * Math.PI * (ofYear - 180)) / 365.25) + 0.02 * (year - 2022 + ofYear / 365.25);
}

const scenesOn = (days) => days.map((day) => measuredScene(day, { ndvi: [ndviOn(day)] }));
const everyMonth = (year) => range(1, 13).map((month) => `${year}-${String(month).padStart(2, '0')}-15`);
const configWith = (...series) => ({
  ...MEASURED,
  products: ['ndvi', 'fpar'],
  weather: { shortwave: 20, tmin: 15, vpd: 500 },
  monitor: { series },
});
const dates = ({ id }) => id.split('_').slice(-2).join(' ');

describe('on two years of scenes', () => {
  const catalog = newFolder();
  const config = configWith(
    { analysis: 'phenology' },
    { analysis: 'trend' },
    { analysis: 'gpp-total', season: '05-15/07-15' },
  );
  const keepUp = () => monitor({ catalog, config, threads: 1 });
  const due = (since, now) =>
    withPipeline({ out: catalog, sources: new Sources(), threads: 1 }, async (pipeline) => {
      const { settings, config: parsed } = loadConfig(config);
      const tasks = dueTasks(await openDataCube(pipeline, settings), parsed.monitor, since, now);
      return tasks.map(({ request, period }) => `${request.analysis} ${period.from}`);
    });

  test('each has one item for a season or the record, with the values of arithmetic', async () => {
    await fill(catalog, scenesOn([...everyMonth(2022), ...everyMonth(2023)]), { config });
    const results = await keepUp();
    expect(results.map((result) => [result.status, result.products[0], dates(result)])).toEqual([
      ['done', 'season-peak', '2022-01-01 2022-12-31'],
      ['done', 'season-peak', '2023-01-01 2023-12-31'],
      ['done', 'trend', '2022-01-01 2023-12-31'],
      ['done', 'gpp-total', '2022-05-15 2022-07-15'],
      ['done', 'gpp-total', '2023-05-15 2023-07-15'],
    ]);
    // Good to about half the gap between the dates.
    expect(Math.abs((await firstPixel(results[1], 'season-peak')) - 180)).toBeLessThan(16);
    expect(await firstPixel(results[2], 'trend')).toBeCloseTo(0.02, 3);
    // Neither cold nor dry air holds it back, and fpar runs straight between the dates.
    const [may, june, july] = ['05', '06', '07'].map((month) => 1.164 * ndviOn(`2022-${month}-15`) - 0.143);
    const fparDays = (31 * (may + june)) / 2 + (30 * (june + july)) / 2 + (may + july) / 2;
    expect((await firstPixel(results[3], 'gpp-total')) / (1.3 * 0.48 * 20 * fparDays)).toBeCloseTo(1, 3);
  });

  test('the command finds the same items up to date', async () => {
    const again = await series({ catalog, config, analysis: 'gpp-total', season: '05-15/07-15', threads: 1 });
    expect(again.map(({ status }) => status)).toEqual(['unchanged', 'unchanged']);
  });

  test('a total waits for the end of its season, and the others do not', async () => {
    expect(await due('', '2023-07-15T12:00:00Z')).toEqual([
      'phenology 2022-01-01',
      'phenology 2023-01-01',
      'trend 2022-01-01',
      'gpp-total 2022-05-15',
    ]);
  });

  test('a late scene makes due only what it can change, and no new item', async () => {
    const since = new Date().toISOString();
    expect(await due(since, since)).toEqual([]);
    await fill(catalog, scenesOn(['2023-10-01']), { config });
    expect(await due(since, new Date().toISOString())).toEqual(['phenology 2023-01-01', 'trend 2022-01-01']);
    expect((await keepUp()).map(({ status }) => status)).toEqual([
      'unchanged',
      'done',
      'done',
      'unchanged',
      'unchanged',
    ]);
  });
});

test('seasons may cross New Year', () => {
  expect(yearlySeasons('09-01/07-31', { from: '2022-03-05', to: '2022-09-01' })).toEqual([
    { from: '2021-09-01', to: '2022-07-31' },
    { from: '2022-09-01', to: '2023-07-31' },
  ]);
});

test.each([
  [{ analysis: 'vci', season: '04-01/10-31' }, 'series[0].season: it does not go with vci'],
  [{ analysis: 'trend', reference: [2020, 2021] }, 'series[0].reference: it does not go with trend'],
  [{ analysis: 'trend', product: 'evi' }, 'monitor.series[0]: it needs evi, which is not made'],
  [{ analysis: 'trend', from: '2024-01-01', to: '2023-01-01' }, 'series[0].from: it is after "to"'],
])('the config refuses %j', (entry, message) => {
  expect(() => loadConfig(configWith(entry))).toThrow(message);
});

test('a total by class needs its own product, since fpar knows nothing of classes', () => {
  const landcover = { map: 'map.tif', classes: { deciduous: { value: 1 }, wheat: { value: 2 } } };
  expect(() => loadConfig({ ...configWith({ analysis: 'gpp-total' }), landcover })).toThrow('it needs gpp');
});
