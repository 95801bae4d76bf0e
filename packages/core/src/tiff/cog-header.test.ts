import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder } from '../../../../test/support/folders.ts';
import { describeWith, python } from '../../../../test/support/needs.ts';
import { encodeNewTile, tilePixels } from '../kernels/tile.ts';
import { Sources } from '../storage/sources.ts';
import { cogHeader } from './cog-header.ts';
import { pyramidLevels } from './cog-layout.ts';
import { geoKeysOfEpsg } from './geokeys.ts';
import { openRaster } from './raster.ts';
import { readPixels } from './read-pixels.ts';

const described = (side) => ({
  grid: { width: side, height: side, originX: 0, originY: 0, pixelWidth: 10, pixelHeight: -10 },
  crs: geoKeysOfEpsg(32636),
  type: 'int16',
  scale: 0.5,
  offset: 10,
  name: 'поле',
  unit: '</Item> & "m²"',
});
const tile = encodeNewTile('int16', (blank) => tilePixels(blank).fill(1234));

/** Over 4 GiB long, but a hole on disk: only its header and its last tile are written. */
function writeHugeCog() {
  const description = described(51_200);
  const lengths = pyramidLevels(description.grid).map(({ tilesAcross, tilesDown }) =>
    new Array(tilesAcross * tilesDown).fill(400_000),
  );
  lengths[0][9999] = tile.length;
  const header = cogHeader(description, lengths);
  const path = join(newFolder(), 'huge.tif');
  const file = openSync(path, 'w');
  writeSync(file, header);
  writeSync(file, tile, 0, tile.length, header.length + (lengths.flat().length - 1) * 400_000);
  closeSync(file);
  return { path, header };
}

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
