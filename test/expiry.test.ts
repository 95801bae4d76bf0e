// What is made from scenes, once their rasters have expired.

import { FolderStorage } from '@verdigrid/core/storage/folder';
import { loadConfig } from '@verdigrid/operations/config/load';
import { expireScene } from '@verdigrid/stac/catalog/expiry';
import { tidyCatalog } from '@verdigrid/stac/catalog/tidy';
import { expect, test } from 'vitest';
import { browse } from '#test/catalogs.ts';
import { filesIn, newFolder } from '#test/folders.ts';
import { describeWith } from '#test/needs.ts';
import { firstPixel, readJson, readProduct, runDone } from '#test/results.ts';
import { MEASURED, measuredScene } from '#test/scenes.ts';
import { schemaFaults } from '#test/stac-schemas.ts';
import { plot, zonesFile } from '#test/zones.ts';
import { composite, monitor, series } from '../packages/cli/src/library.ts';

const land = (out, day, ndvi, fields) =>
  runDone(measuredScene(day, { ndvi: [ndvi] }, fields), { out, products: ['ndvi'], config: MEASURED });

async function expire(out, ...ids) {
  const catalog = new FolderStorage(out);
  for (const id of ids) await expireScene(catalog, { collection: 'measured', id });
  await tidyCatalog(catalog, Infinity);
}

const monthly = (catalog, more) =>
  composite({ catalog, product: 'ndvi', period: 'month', from: '2024-06-01', to: '2024-06-30', threads: 1, ...more });

test('a drought index goes on comparing with the composites of years whose scenes are gone', async () => {
  const out = newFolder();
  const config = { monitor: { series: [{ analysis: 'vci', period: 'month' }] } };
  const earlier = { '2020-07-15': 0.5, '2021-07-15': 0.4, '2022-07-15': 0.8, '2023-07-15': 0.6 };
  for (const [day, ndvi] of Object.entries(earlier)) await land(out, day, ndvi);
  await monitor({ catalog: out, config, threads: 1 });
  await expire(out, ...Object.keys(earlier));
  expect(filesIn(`${out}/collections/measured`).filter((file) => file.endsWith('.tif'))).toEqual([]);

  await land(out, '2024-07-15', 0.5);
  const [result] = await series({
    catalog: out,
    analysis: 'vci',
    period: 'month',
    from: '2024-07-01',
    to: '2024-07-31',
    threads: 1,
  });
  expect(await firstPixel(result, 'vci')).toBeCloseTo((100 * (0.5 - 0.4)) / (0.8 - 0.4), 1);
  await browse(out);
});

test('a late scene takes neither the composite nor the row of the scenes that have expired, until they are made again', async () => {
  const out = newFolder();
  const file = zonesFile([['Field', plot(0, 0, 10, 10)]]);
  const config = {
    monitor: { composites: [{ product: 'ndvi', period: 'month' }], zones: { fields: { file, products: ['ndvi'] } } },
  };
  await land(out, '2024-06-01', 0.2);
  await monitor({ catalog: out, config, threads: 1 });
  await expire(out, '2024-06-01');
  await land(out, '2024-06-01', 0.8, { id: 'late', properties: { datetime: '2024-06-01T15:00:00Z' } });
  const [kept] = await monitor({ catalog: out, config, threads: 1 });
  expect([kept.status, await firstPixel(kept, 'ndvi')]).toEqual(['unchanged', expect.closeTo(0.2, 4)]);
  expect(readJson(`${out}/.verdigrid/zones/fields/ndvi/scenes/2024-06-01.json`).rows).toMatchObject([
    { row: { mean: 0.2 } },
  ]);

  const restored = await land(out, '2024-06-01', 0.2);
  expect(readJson(restored.item).properties).not.toHaveProperty('verdigrid:expired');
  expect(await firstPixel((await monthly(out))[0], 'ndvi')).toBeCloseTo(0.5, 4);
});

test('a composite that was never made is not made from part of its scenes', async () => {
  const out = newFolder();
  await land(out, '2024-06-01', 0.2);
  await land(out, '2024-06-20', 0.8);
  await expire(out, '2024-06-01');
  expect(await monthly(out)).toMatchObject([{ status: 'skipped', reason: expect.stringContaining('has expired') }]);
});

test('an overview has the stored composites of expired scenes, and is not made with a hole', async () => {
  async function overview(hasComposites) {
    const out = newFolder();
    await land(out, '2024-06-01', 0.2);
    await land(out, '2024-06-20', 0.8, { grid: { originX: 301_000 } });
    if (hasComposites) await monthly(out);
    await expire(out, '2024-06-01');
    return (await monthly(out, { overview: 10 })).at(-1);
  }
  const { values } = await readProduct(await overview(true), 'ndvi');
  expect(values.filter(Number.isFinite)).toEqual([0.2, 0.8].map((ndvi) => expect.closeTo(ndvi, 4)));
  expect(await overview(false)).toMatchObject({ status: 'skipped', reason: expect.stringContaining('it lacks') });
});

test.each([
  [{ service: { expireAfterDays: 30 } }, 'expected 62 days or more'],
  [
    { service: { expireAfterDays: 90 }, monitor: { series: [{ analysis: 'trend' }] } },
    'monitor.series[0]: it reads scenes',
  ],
])('refuses %j', (config, message) => {
  expect(() => loadConfig(config)).toThrow(message);
});

describeWith(['data'], "an expired scene's item", () => {
  test('is valid', async () => {
    const out = newFolder();
    const { item } = await land(out, '2024-06-01', 0.2);
    await expire(out, '2024-06-01');
    expect([Object.keys(readJson(item).assets), schemaFaults(readJson(item))]).toEqual([['thumbnail'], []]);
  });
});
