import fc from 'fast-check';
import { expect, test } from 'vitest';
import { texture } from '../../../../test/support/scenes.ts';
import { readTiff, tiffWith } from '../../../../test/support/tiffs.ts';
import { VerdigridError } from '../errors.ts';
import { encodeNewTile, tilePixels } from '../kernels/tile.ts';
import { cogHeader } from './cog-header.ts';
import { GEO_KEY, geoKeysOfEpsg, RASTER_TYPE } from './geokeys.ts';
import { BIG_TIFF, COMPRESSION, TAG } from './tags.ts';
import { encodeSourceRaster } from './write-raster.ts';

const described = (width, height, more) => ({
  grid: { width, height, originX: 300_000, originY: -5_000_000.5, pixelWidth: 10, pixelHeight: -20 },
  crs: geoKeysOfEpsg(32636),
  scale: 0.25,
  offset: -3,
  name: 'test',
  ...more,
});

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
        const raster = await readTiff(Buffer.concat(encodeSourceRaster({ ...description, values })), rect);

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
        const { values } = await readTiff(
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
    ...[[1], [15], [31], [16, 3]].map(([bits, format = 1]) =>
      tiffWith({
        [TAG.bitsPerSample]: [bits],
        [TAG.sampleFormat]: [format],
        [TAG.width]: [5],
        [TAG.stripByteCounts]: [60],
      }),
    ),
  ];
  const changes = fc.array(fc.tuple(fc.nat(700), fc.oneof(fc.nat(16), fc.nat(255))), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...originals), changes, async (original, changed) => {
      const file = Buffer.from(original);
      for (const [place, value] of changed) file[place % file.length] = value;
      await readTiff(file, { left: 0, top: 0, right: 8, bottom: 8 }).catch((error) =>
        expect(error).toBeInstanceOf(VerdigridError),
      );
    }),
    { numRuns: 4000 },
  );
});

test('PixelIsPoint moves the corner by half a pixel, and PixelIsArea does not', async () => {
  const originOf = async (type) => (await readTiff(tiffWith({}, { keys: { [GEO_KEY.rasterType]: type } }))).grid;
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
  [{ [TAG.bitsPerSample]: [12], [TAG.sampleFormat]: [2] }, 'type int12'],
  [{ [TAG.bitsPerSample]: [24], [TAG.sampleFormat]: [3] }, 'type float24'],
  [{ [TAG.bitsPerSample]: [40] }, 'type uint40'],
  [{ [TAG.bitsPerSample]: [0] }, 'type uint0'],
  [{ [TAG.bitsPerSample]: [5, 6, 5], [TAG.samplesPerPixel]: [3] }, 'bands of different bit depths'],
  [{ [TAG.bitsPerSample]: [12], [TAG.compression]: [7] }, 'is 12-bit JPEG, which is not read'],
  [{ [TAG.bitsPerSample]: [15], [TAG.compression]: [34887] }, 'is 15-bit LERC, which is not read'],
  [{ [TAG.bitsPerSample]: [15], [TAG.compression]: [8], [TAG.predictor]: [2] }, 'its predictor are impossible'],
  [{ [TAG.bitsPerSample]: [15] }, 'block 0 does not decode (it holds only 1 bytes)'],
  [{ [TAG.fillOrder]: [2] }, 'FillOrder 2'],
  [{ [TAG.pixelScale]: undefined, [TAG.transformation]: [10, 1, 0, 0, 1, -10, 0, 0] }, 'is rotated'],
  [{ [TAG.geoKeys]: undefined }, 'states no coordinate system'],
])('refuses %j', async (tags, message) => {
  await expect(readTiff(tiffWith(tags))).rejects.toThrow(message);
});

test('a block that inflates past its size is refused', async () => {
  const tile = encodeNewTile('float32', () => {});
  const file = Buffer.concat([cogHeader(described(8, 8, { type: 'int16' }), [[tile.length]]), tile]);
  await expect(readTiff(file)).rejects.toThrow('block 0 does not decode');
});
