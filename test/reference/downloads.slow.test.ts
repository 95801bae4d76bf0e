import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { saveFiles, tarHeader } from '#test/downloads.ts';
import { newFolder } from '#test/folders.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { checksums, firstPixel, readJson, runDone, runOne } from '#test/results.ts';

const PRODUCTS = { products: ['ndvi', 'lst'] };

describeWith(['data', 'gdal'], 'a real Landsat scene', () => {
  test('gives the same files from each form of archive, and leaves nothing unpacked', async () => {
    const folder = dataPath('landsat5-australia');
    const expected = checksums(await runDone(folder, PRODUCTS));
    const archives = await python('archives.py', { folder, out: newFolder() });
    const temporary = newFolder();
    vi.stubEnv('TMPDIR', temporary);
    onTestFinished(() => vi.unstubAllEnvs());
    expect(archives).toHaveLength(10);
    for (const archive of archives) expect(checksums(await runDone(archive, PRODUCTS)), archive).toEqual(expected);
    expect(readdirSync(temporary)).toEqual([]);
  });

  test('gives the same files from its bands alone', async () => {
    const folder = dataPath('landsat8-colombia');
    const bands = readdirSync(folder).filter((file) => file.endsWith('.TIF'));
    const loose = saveFiles(Object.fromEntries(bands.map((file) => [file, readFileSync(join(folder, file))])));
    expect(checksums(await runDone(loose, PRODUCTS))).toEqual(checksums(await runDone(folder, PRODUCTS)));
  });
});

describeWith(['gdal'], 'one file of several bands', () => {
  const stack = (name, bands) => python('described_stack.py', { path: join(newFolder(), name), bands });

  test.each([
    ['farm_2024-06-12.tif', { NIR: 0.28, Red: 0.07 }],
    ['S2_SR_20240612.tif', { B8: 0.28, B4: 0.07 }],
    ['LC08_L2SP_181025_20240612_20240620_02_T1.tif', { SR_B5: 0.28, SR_B4: 0.07 }],
  ])('%s is read by its descriptions', async (name, bands) => {
    const result = await runDone(await stack(name, bands), { products: ['ndvi'] });
    expect(await firstPixel(result, 'ndvi')).toBeCloseTo(0.6, 3);
    expect(readJson(result.item).properties.datetime).toContain('2024-06-12');
  });

  test('is refused where its band numbers could be those of any sensor', async () => {
    const { error } = await runOne(await stack('farm_2024-06-12.tif', { B4: 0.07, B5: 0.28 }));
    expect(error).toContain("nothing says which sensor's bands");
  });
});

test('a tar.gz bomb is refused as it grows', async () => {
  const zeros = Array(400).fill(gzipSync(Buffer.alloc(2 ** 24)));
  const bomb = Buffer.concat([gzipSync(tarHeader('a.TIF', 400 * 2 ** 24)), ...zeros]);
  const { error } = await runOne(join(saveFiles({ 'a.tar.gz': bomb }), 'a.tar.gz'));
  expect(error).toMatch(/^LimitError: .*200 times its size/);
});
