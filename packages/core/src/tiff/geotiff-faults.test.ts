// Why each of our decoders stands in place of geotiff's. When geotiff passes all of a decoder's cases, ours can go.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { fromArrayBuffer, getDecoder } from 'geotiff';
import { expect, test } from 'vitest';
import { newFolder } from '../../../../test/support/folders.ts';
import { describeWith, python } from '../../../../test/support/needs.ts';
import { texture, writeBand } from '../../../../test/support/scenes.ts';
import { floatChecksum, packBits, readTiff, tiffWithStrips } from '../../../../test/support/tiffs.ts';
import { range } from '../arrays.ts';
import { CorruptRasterError } from '../errors.ts';
import { WIDE_DEPTHS } from './packed/wide-integers.ts';
import { COMPRESSION, TAG } from './tags.ts';

const openImage = async (file) => (await fromArrayBuffer(new Uint8Array(file).buffer)).getImage();
const readByGeotiff = async (file) => [...(await (await openImage(file)).readRasters())[0]];

const oneRow = (width, compression, strip, tags) =>
  tiffWithStrips({ [TAG.width]: [width], [TAG.compression]: [compression], ...tags }, [Buffer.from(strip)]);

/** Between a clear code and an end code. Each code after the first adds an entry to the table. */
const lzw = (codes) => packBits([256, ...codes, 257], (i) => (i < 255 ? 9 : i < 767 ? 10 : i < 1791 ? 11 : 12));

/** A frame that states no size, of eight blocks that each repeat one byte 131,072 times. */
const ZSTD_RUNS = [0x28, 0xb5, 0x2f, 0xfd, 0, 0x58, ...range(0, 8).flatMap((block) => [block < 7 ? 2 : 3, 0, 16, 7])];

async function bytesDecodedByGeotiff(compression, strip) {
  const decoder = await getDecoder(compression, { predictor: 1 });
  return (await decoder.decode(new Uint8Array(strip).buffer)).byteLength;
}

test.each([
  ['lzw', lzw([7, ...range(258, 1258)]), (1001 * 1002) / 2],
  ['packBits', range(0, 1000).flatMap(() => [129, 7]), 1000 * 128],
])("geotiff's %s decodes far past a block's size, and ours stops there", async (name, strip, bytes) => {
  expect(await bytesDecodedByGeotiff(COMPRESSION[name], strip)).toBe(bytes);
  expect([...(await readTiff(oneRow(3, COMPRESSION[name], strip))).values]).toEqual([7, 7, 7]);
});

test.each([
  ['zstd', ZSTD_RUNS],
  ['deflate', deflateSync(Buffer.alloc(2 ** 20))],
])("geotiff's %s decodes far past a block's size, and ours refuses the block", async (name, strip) => {
  expect(await bytesDecodedByGeotiff(COMPRESSION[name], strip)).toBe(2 ** 20);
  await expect(readTiff(oneRow(3, COMPRESSION[name], strip))).rejects.toThrow(CorruptRasterError);
});

test("geotiff's LZW makes pixels of a code that is not in the table", async () => {
  const file = oneRow(3, COMPRESSION.lzw, lzw([7, 400]));
  expect(await readByGeotiff(file)).toEqual([7, 7, 7]);
  await expect(readTiff(file)).rejects.toThrow('LZW code 400 is not in its table');
});

test("geotiff's LZW fails on the last entry of a full table", async () => {
  const literals = range(0, 3900).map((i) => i % 251);
  const file = oneRow(3902, COMPRESSION.lzw, lzw([...literals, 4095]));
  const expected = [...literals, ...literals.slice(4095 - 258, 4097 - 258)];
  await expect(readByGeotiff(file)).rejects.toThrow('Invalid LZW code');
  expect([...(await readTiff(file)).values]).toEqual(expected);
});

test("geotiff's PackBits takes the code for no operation as a run", async () => {
  const file = oneRow(2, COMPRESSION.packBits, [128, 1, 0, 9]);
  expect(await readByGeotiff(file)).toEqual([1, 1]);
  expect([...(await readTiff(file)).values]).toEqual([0, 9]);
});

test.each(WIDE_DEPTHS)('geotiff unpacks %i bits wrongly', async (bits) => {
  const values = Array(8).fill(255);
  const file = oneRow(8, COMPRESSION.none, [...packBits(values, bits), 0], { [TAG.bitsPerSample]: [bits] });
  expect(await readByGeotiff(file)).not.toEqual(values);
  expect([...(await readTiff(file)).values]).toEqual(values);
});

test("geotiff's readRasters mistakes the second of two interleaved 15-bit bands", async () => {
  const tags = { [TAG.bitsPerSample]: [15, 15], [TAG.samplesPerPixel]: [2] };
  const file = oneRow(1, COMPRESSION.none, packBits([1000, 2000], 15), tags);
  expect([...(await (await openImage(file)).readRasters())[1]]).not.toEqual([2000]);
  expect([...(await readTiff(file, undefined, 1)).values]).toEqual([2000]);
});

describeWith(['gdal'], 'geotiff differs from GDAL, and we do not,', () => {
  test.each([
    ["in JPEG's pixels", { options: '-ot Byte -a_nodata none -co COMPRESS=JPEG' }],
    ["in LERC's NaN", { warp: '-ot Float32 -dstnodata nan', options: '-co COMPRESS=LERC' }],
    [
      'in the 15-bit samples of a big-endian file, through readRasters',
      { options: '-a_nodata none -co NBITS=15 -co ENDIANNESS=BIG' },
    ],
  ])('%s', async (_, job) => {
    const folder = newFolder();
    const [source, target] = [join(folder, 'source.tif'), join(folder, 'target.tif')];
    writeBand(source, { value: texture(0, 200), width: 64, height: 64 });
    await python('translate.py', [{ source, target, ...job }]);
    const [{ bands }] = await python('read_raster.py', [target]);
    expect(floatChecksum(await readByGeotiff(readFileSync(target)))).not.toBe(bands[0]);
    expect(floatChecksum((await readTiff(readFileSync(target))).values)).toBe(bands[0]);
  });
});
