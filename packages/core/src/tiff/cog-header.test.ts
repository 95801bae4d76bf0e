import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { described, tile, writeHugeCog } from '../../../../test/support/cogs.ts';
import { newFolder } from '../../../../test/support/folders.ts';
import { describeWith, python } from '../../../../test/support/needs.ts';
import { Sources } from '../storage/sources.ts';
import { cogHeader } from './cog-header.ts';
import { openRaster } from './raster.ts';
import { readPixels } from './read-pixels.ts';

test('a file becomes BigTIFF only when it must, and is read back past 4 GiB', async () => {
  const { path, header } = writeHugeCog();
  expect([cogHeader(described(512), [[tile.length]])[2], header[2]]).toEqual([42, 43]);
  const raster = await openRaster(new Sources(), path);
  expect(raster.bands[0].image.offsets.at(-1)).toBeGreaterThan(2 ** 32);
  const corner = { left: 51_199, top: 51_199, right: 51_200, bottom: 51_200 };
  expect([...(await readPixels(new Sources(), raster, raster.bands[0], corner))]).toEqual([1234]);
});

describeWith(['gdal'], 'GDAL', () => {
  test('reads the BigTIFF', async () => {
    expect(await python('read_pixel.py', { path: writeHugeCog().path, column: 51_199, row: 51_199 })).toEqual({
      value: 1234,
      overviews: 7,
    });
  });

  test("finds the scale, the offset and the user's text as they were given", async () => {
    const path = join(newFolder(), 'small.tif');
    writeFileSync(path, Buffer.concat([cogHeader(described(512), [[tile.length]]), tile]));
    expect(await python('inspect_cog.py', [path])).toMatchObject([
      { cogFaults: [], scale: 0.5, offset: 10, description: 'поле', unit: '</Item> & "m²"', epsg: '32636' },
    ]);
  });
});
