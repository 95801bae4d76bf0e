// The check of scale and offset must leave real scenes alone. The right readings are the providers' published ones.

import { readdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { readJson, runDone } from '#test/results.ts';

const SENTINEL = {
  reading: { scale: 0.0001, offset: 0 },
  quality: 'scl',
  kinds: { cloud: { classes: [8, 9, 10] }, water: { classes: [6] }, bare: { classes: [5] }, green: { classes: [4] } },
};
const LANDSAT = {
  reading: { scale: 0.0000275, offset: -0.2 },
  quality: 'qa_pixel',
  kinds: { cloud: { bit: 3 }, clear: { bit: 6 }, water: { bit: 7 } },
};
const ASSETS = ['blue', 'red', 'nir', 'nir08', 'scl', 'qa_pixel', 'qa_radsat'];
const DAYS_WITH_OFFSET = ['20220620', '20220623'];

async function expectReading(item, reading) {
  const { properties } = readJson((await runDone(item, { products: ['ndvi'] })).item);
  const [decision, ...others] = Object.values(properties['verdigrid:readings']);
  expect.soft({ ...decision, others }, basename(dirname(item))).toMatchObject({ ...reading, others: [] });
}

describeWith(['data', 'gdal'], 'real scenes are neither refused nor changed', () => {
  test.each([
    ['s2-bolzano', SENTINEL],
    ['s2-alberta', SENTINEL],
    ['s2-sahara', SENTINEL],
    ['s2-slovenia/S2B_33TWM_20230810_0_L2A', SENTINEL],
    ['s2-slovenia/S2A_33TWM_20230818_0_L2A', SENTINEL],
    ['landsat8-colombia', LANDSAT],
    ['landsat5-australia', LANDSAT],
  ])('%s, and crops of it that are all one kind of ground', async (scene, { reading, quality, kinds }) => {
    const item = dataPath(scene, 'item.json');
    const crops = await python('crops.py', { item, quality, kinds, assets: ASSETS, sides: [4, 30], out: newFolder() });
    expect(crops.length).toBeGreaterThan(0);
    for (const input of [item, ...crops]) await expectReading(input, reading);
  });

  test('a season of wheat, through cloud and haze', async () => {
    const days = readdirSync(dataPath('s2-wheat-season')).filter((name) => /^\d{8}$/.test(name));
    expect(days).toHaveLength(34);
    for (const day of days) {
      const offset = DAYS_WITH_OFFSET.includes(day) ? -0.1 : 0;
      await expectReading(dataPath('s2-wheat-season', day, 'item.json'), { scale: 0.0001, offset });
    }
  });
});
