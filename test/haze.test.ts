import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { zoneRows } from '#test/command.ts';
import { newFolder } from '#test/folders.ts';
import { sentinelScene } from '#test/scenes.ts';
import { fill, useSite } from '#test/site.ts';
import { plot, zonesFile } from '#test/zones.ts';
import { zones } from '../packages/cli/src/library.ts';

/** Over the west 100 m, `veil` is added to a blue of 0.03 and a red of 0.04. */
const scene = (day, veil = 0, width = 20) =>
  sentinelScene({
    id: day,
    width,
    properties: { datetime: `${day}T09:00:00Z` },
    bands: { blue: (x) => 1300 + (x < 10 ? veil : 0), red: (x) => 1400 + (x < 10 ? veil : 0), nir: 5000 },
  });
const fields = () =>
  zonesFile([
    ['west', plot(0, 0, 80, 200)],
    ['east', plot(120, 0, 200, 200)],
  ]);
const products = ['ndvi'];

const site = useSite(async (out) => {
  const results = await fill(out, [scene('2024-05-26', 600), scene('2024-05-16')], { products });
  await zones({ catalog: out, zones: fields(), product: products, publish: 'fields' });
  return results;
});

test('a hazy date is marked even if it alone is asked for, and no product is added', async () => {
  expect(await zoneRows(site.folder, fields(), '--product', 'ndvi', '--from', '2024-05-26')).toMatchObject([
    { zone: 'west', blue: 0.09, red: 0.1, hazy: true },
    { zone: 'east', blue: 0.03, red: 0.04, hazy: false },
  ]);
  expect(site.results.map((result) => result.products)).toEqual([products, products]);
  expect((await site.json('/dashboard.json')).products.map(({ id }) => id)).toEqual(products);
});

test('a ranking passes over haze, and a history keeps it', async () => {
  const days = async (query) =>
    (await site.json(`/zones/fields/ndvi?${query}`)).rows.map((row) => [row.zone, row.datetime.slice(5, 10), row.hazy]);
  expect((await days('')).sort()).toEqual([
    ['east', '05-26', false],
    ['west', '05-16', false],
  ]);
  expect(await days('datetime=2024-05-26')).toEqual([['east', '05-26', false]]);
  expect(await days('zone=west&datetime=2024-05-26')).toEqual([['west', '05-26', true]]);
});

test('a large scene keeps its colours at a quarter of its resolution', async () => {
  const out = newFolder();
  const [{ item }] = await fill(out, [scene('2024-05-26', 600, 600)], { products });
  expect(JSON.parse(readFileSync(item, 'utf8')).assets.haze_blue['proj:shape']).toEqual([150, 150]);
  expect(await zoneRows(out, fields(), '--product', 'ndvi')).toMatchObject([{ blue: 0.09 }, { blue: 0.03 }]);
});

test('a blue band that was not downloaded fails nothing, and is not waited for', async () => {
  const [out, input] = [newFolder(), scene('2024-05-26')];
  rmSync(join(dirname(input), 'blue.tif'));
  expect(await fill(out, [input], { products })).toMatchObject([{ status: 'done', skipped: {} }]);
  expect(await fill(out, [input], { products })).toMatchObject([{ status: 'unchanged' }]);
  expect((await zoneRows(out, fields(), '--product', 'ndvi'))[0]).toMatchObject({ blue: null, hazy: false });
});
