import fc from 'fast-check';
import { expect, test } from 'vitest';
import { texture } from '../../../../test/support/scenes.ts';
import { VerdigridError } from '../errors.ts';
import { fullRect } from '../geo/grid.ts';
import { encodeNewTile, tilePixels } from '../kernels/tile.ts';
import { cogHeader } from './cog-header.ts';
import { encodeGeoKeys, GEO_KEY, geoKeysOfEpsg, RASTER_TYPE } from './geokeys.ts';
import { openRaster } from './raster.ts';
import { readPixels } from './read-pixels.ts';
import { BIG_TIFF, CLASSIC_TIFF, COMPRESSION, FIELD_TYPE, TAG } from './tags.ts';
import { writeDirectories } from './write-directories.ts';
import { encodeSourceRaster } from './write-raster.ts';

const inMemory = (file) => ({
  async read(_, { range: { offset, length }, into }) {
    const bytes = file.subarray(offset, offset + length);
    into?.set(bytes);
    return { bytes, size: file.length, version: undefined };
  },
});

async function read(file, rect) {
  const raster = await openRaster(inMemory(file), 'test.tif');
  return {
    ...raster,
    values: await readPixels(inMemory(file), raster, raster.bands[0], rect ?? fullRect(raster.grid)),
  };
}

const described = (width, height, more) => ({
  grid: { width, height, originX: 300_000, originY: -5_000_000.5, pixelWidth: 10, pixelHeight: -20 },
  crs: geoKeysOfEpsg(32636),
  scale: 0.25,
  offset: -3,
  name: 'test',
  ...more,
});

/** A TIFF of one uncompressed pixel, with some of its tags replaced. */
function tiffWith(tags, { flavour = CLASSIC_TIFF, keys } = {}) {
  const values = {
    [TAG.width]: [1],
    [TAG.height]: [1],
    [TAG.bitsPerSample]: [8],
    [TAG.stripOffsets]: [0],
    [TAG.stripByteCounts]: [1],
    [TAG.pixelScale]: [30, 30, 0],
    [TAG.tiePoints]: [0, 0, 0, 210_300, 5_525_400, 0],
    [TAG.geoKeys]: encodeGeoKeys({ ...geoKeysOfEpsg(32636), ...keys }).table,
    ...tags,
  };
  const isDouble = (tag) => [TAG.pixelScale, TAG.tiePoints, TAG.transformation].includes(tag);
  const fields = Object.entries(values)
    .filter(([, list]) => list)
    .map(([tag, list]) => ({
      tag: Number(tag),
      type: isDouble(Number(tag)) ? FIELD_TYPE.double : FIELD_TYPE.long,
      values: list,
    }));
  return writeDirectories([fields], '', flavour);
}

test('any rectangle of any raster reads back as it was written', async () => {
  const side = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 505, max: 520 }));
  const corner = fc.integer({ min: -5, max: 520 });
  await fc.assert(
    fc.asyncProperty(
      side,
      side,
      fc.constantFrom('uint8', 'uint16', 'int16'),
      corner,
      corner,
      async (width, height, type, left, top) => {
        const value = texture(type === 'int16' ? -32767 : 1, { uint8: 256, uint16: 65536, int16: 32768 }[type], width);
        const description = described(width, height, { type, nodata: type === 'int16' ? -32768 : 0 });
        const values = Int32Array.from({ length: width * height }, (_, i) => value(i % width, Math.floor(i / width)));
        const rect = {
          left: left % (width + 1),
          top: top % (height + 1),
          right: (left % (width + 1)) + 13,
          bottom: (top % (height + 1)) + 11,
        };
        const raster = await read(Buffer.concat(encodeSourceRaster({ ...description, values })), rect);

        const expected = (x, y) => (x >= 0 && y >= 0 && x < width && y < height ? value(x, y) : Number.NaN);
        expect([...raster.values]).toEqual(
          Array.from({ length: 13 * 11 }, (_, i) => expected(rect.left + (i % 13), rect.top + Math.floor(i / 13))),
        );
        expect(raster).toMatchObject({
          grid: description.grid,
          crs: description.crs,
          bands: [{ scale: 0.25, offset: -3 }],
        });
      },
    ),
    { numRuns: 40 },
  );
});

test('any floats that the kernels encode read back', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.float32Array({ minLength: 1, maxLength: 512, min: -(2 ** 127), max: 2 ** 127, size: 'max' }),
      async (row) => {
        const tile = encodeNewTile('float32', (blank) => tilePixels(blank).set(row));
        const { values } = await read(
          Buffer.concat([cogHeader(described(row.length, 1, { type: 'float32' }), [[tile.length]]), tile]),
        );
        expect(Array.from(values, (value) => value + 0)).toEqual(Array.from(row, (value) => value + 0));
      },
    ),
    { numRuns: 30 },
  );
});

test('a file with any bytes changed is read or refused by name', async () => {
  const values = Int32Array.from({ length: 64 }, (_, i) => i);
  const originals = [
    Buffer.concat(encodeSourceRaster(described(8, 8, { type: 'uint8', values }))),
    ...Object.values(COMPRESSION).map((code) =>
      tiffWith({ [TAG.compression]: [code], [TAG.stripByteCounts]: [60] }, { flavour: BIG_TIFF }),
    ),
  ];
  const changes = fc.array(fc.tuple(fc.nat(700), fc.oneof(fc.nat(16), fc.nat(255))), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...originals), changes, async (original, changed) => {
      const file = Buffer.from(original);
      for (const [place, value] of changed) file[place % file.length] = value;
      await read(file, { left: 0, top: 0, right: 8, bottom: 8 }).catch((error) =>
        expect(error).toBeInstanceOf(VerdigridError),
      );
    }),
    { numRuns: 3000 },
  );
});

test('PixelIsPoint moves the corner by half a pixel, and PixelIsArea does not', async () => {
  const originOf = async (type) => (await read(tiffWith({}, { keys: { [GEO_KEY.rasterType]: type } }))).grid;
  expect(await originOf(RASTER_TYPE.point)).toMatchObject({ originX: 210_285, originY: 5_525_415 });
  expect(await originOf(RASTER_TYPE.area)).toMatchObject({ originX: 210_300, originY: 5_525_400 });
});

test.each([
  [{ [TAG.width]: [300_000] }, 'pixels along a side: 300,000 is over the limit'],
  [
    { [TAG.width]: [20_000], [TAG.height]: [20_000], [TAG.compression]: [8] },
    'bytes in one tile or strip: 400,000,000 is over the limit',
  ],
  [
    { [TAG.width]: [200_000], [TAG.height]: [200_000], [TAG.tileWidth]: [16], [TAG.tileHeight]: [16] },
    'tiles or strips: 156,250,000 is over the limit',
  ],
  [{ [TAG.samplesPerPixel]: [100_000_000] }, 'bands: 100,000,000 is over the limit'],
  [{ [TAG.height]: [2], [TAG.rowsPerStrip]: [1] }, 'does not list all of its 2 blocks'],
  [{ [TAG.compression]: [50001] }, 'compression 50001, which is not read'],
  [{ [TAG.bitsPerSample]: [12] }, 'type uint12'],
  [{ [TAG.pixelScale]: undefined, [TAG.transformation]: [10, 1, 0, 0, 1, -10, 0, 0] }, 'is rotated'],
  [{ [TAG.geoKeys]: undefined }, 'states no coordinate system'],
])('refuses %j', async (tags, message) => {
  await expect(read(tiffWith(tags))).rejects.toThrow(message);
});

test('a block that inflates past its size is refused', async () => {
  const tile = encodeNewTile('float32', () => {});
  const file = Buffer.concat([cogHeader(described(8, 8, { type: 'int16' }), [[tile.length]]), tile]);
  await expect(read(file)).rejects.toThrow('block 0 does not decode');
});
