// A model's measurements may have another unit than the built-in product that it replaces.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { firstPixel, runOne } from '#test/results.ts';
import { sentinelScene } from '#test/scenes.ts';
import { fill } from '#test/site.ts';
import { plot, zonesFile } from '#test/zones.ts';
import { calibrate, series, zones } from '../packages/cli/src/library.ts';
import { unitConversion } from '../packages/methods/src/units/units.ts';

/** Four hectares whose ndvi is 0.5. */
const sceneOn = (day) =>
  sentinelScene({ id: day, width: 20, properties: { datetime: `${day}T09:00:00Z` }, bands: { red: 2000, nir: 4000 } });
const SCENE = sceneOn('2024-06-12');
const FIELD = zonesFile([['Field', plot(0, 0, 200, 200)]]);

/** A model that gives `atHalf` where ndvi is 0.5. */
async function modelFile(atHalf, heading = 'measured') {
  const [table, out] = ['plots.csv', 'model.json'].map((name) => join(newFolder(), name));
  writeFileSync(
    table,
    [`ndvi;${heading}`, ...[0.2, 0.4, 0.6, 0.8].map((x) => `${x};${(2 * atHalf * x).toFixed(4)}`)].join('\n'),
  );
  await calibrate({ table, x: ['ndvi'], y: 'measured', method: 'linear', out });
  return out;
}

async function fieldRow(product, config) {
  const catalog = newFolder();
  const [{ warnings }] = await fill(catalog, [SCENE], { config, products: [product] });
  return { warnings, ...(await zones({ catalog, zones: FIELD, product: [product] }))[0] };
}

// True hectares differ a little from UTM's.
const about = (value) => expect.toSatisfy((found) => Math.abs(found / value - 1) < 0.002);

test.each([
  ['t/ha', 6],
  ['kg ha-1', 6000],
  ['ц/га', 60],
  ['lb/ac', 5353.1],
])('a yield of 6 t/ha in %s keeps its value, and is 24 t on 4 ha', async (unit, value) => {
  const row = await fieldRow('yield', { models: { yield: { file: await modelFile(value), unit } } });
  expect(row).toMatchObject({ mean: about(value), harvest_t: about(24) });
});

test("the unit may stand in the table's heading", async () => {
  const row = await fieldRow('yield', { models: { yield: await modelFile(6, 'measured (t/ha)') } });
  expect(row).toMatchObject({ mean: about(6), harvest_t: about(24), warnings: [] });
});

test('a unit that is not known keeps its values, and has no total', async () => {
  const row = await fieldRow('yield', { models: { yield: { file: await modelFile(900), unit: 'sacks/morgen' } } });
  expect([row.mean, row.harvest_t]).toEqual([about(900), undefined]);
});

test.each([
  ['bu/ac', 95, undefined],
  ['t/ha, at 14 % moisture', 6, about(24)],
  ['2023/24', 60, about(24)],
])('a heading that says "%s" gives the right total, or none', async (said, value, harvest) => {
  const row = await fieldRow('yield', { models: { yield: await modelFile(value, `measured (${said})`) } });
  expect([row.mean, row.harvest_t]).toEqual([about(value), harvest]);
});

test('water boils at 212 °F', () => {
  const { scale, offset } = unitConversion('°F', '°C');
  expect(212 * scale + offset).toBeCloseTo(100, 9);
});

test('with no unit, measurements far over the range are refused, and those far under it are warned of', async () => {
  await expect(fieldRow('yield', { models: { yield: await modelFile(6000) } })).rejects.toThrow('Give their "unit"');
  const { warnings } = await fieldRow('yield', { models: { yield: await modelFile(6) } });
  expect(warnings).toEqual([expect.stringContaining('yield is taken to be in c/ha')]);
});

test('grades, and built-in products that are made from it, see the built-in unit', async () => {
  const config = {
    models: { biomass: { file: await modelFile(10), unit: 't/ha' } },
    parameters: { yield: { optimal: 250 } },
  };
  expect(await fieldRow('biomass', config)).toMatchObject({ mean: about(10), condition: 'fair' });
  // At 0.4 of the optimal biomass, the curve's exponential is 1.
  expect((await fieldRow('yield', config)).mean).toEqual(about(82.7 * 0.4));
  config.models.biomass.unit = 'handfuls';
  expect((await runOne(SCENE, { config, products: ['yield'] })).error).toContain(
    'it needs biomass in c/ha, not in handfuls',
  );
});

test("a season's total has its own unit, whatever the daily product's", async () => {
  const [catalog, config] = [newFolder(), { models: { gpp: { file: await modelFile(50), unit: 'kg C/ha/day' } } }];
  await fill(catalog, ['2024-06-01', '2024-06-10'].map(sceneOn), { config, products: ['gpp'] });
  const [total] = await series({ catalog, analysis: 'gpp-total', threads: 1 });
  expect(await firstPixel(total, 'gpp-total')).toEqual(about(10 * 5));
});

test.each([
  ['g/m²', 'c/ha', { scale: 0.1, offset: 0 }],
  ['K', '°C', { scale: 1, offset: -273.15 }],
  ['m2 m-2', 'm²/m²', { scale: 1, offset: 0 }],
  ['leaves', 'm²/m²', { scale: 1, offset: 0 }],
  ['g/g', '%', { scale: 100, offset: 0 }],
  ['m³/m³', '%', undefined],
  ['t', 'c/ha', undefined],
])('from %s to %s is %j', (from, to, conversion) => {
  expect(unitConversion(from, to)).toEqual(conversion);
});
