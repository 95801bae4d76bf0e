import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readProduct, runDone } from '../../../../test/support/results.ts';
import { ORIGIN, sentinelScene, texture } from '../../../../test/support/scenes.ts';
import { packBits, readTiff, tiffWith, tiffWithStrips } from '../../../../test/support/tiffs.ts';
import { range } from '../arrays.ts';
import { CorruptRasterError, LimitError } from '../errors.ts';
import { COMPRESSION, SAMPLE_FORMAT, TAG } from './tags.ts';

/** In Deflate strips of two rows. */
function packedTiff(rows, bits, bands = 1, tags = {}) {
  const strips = range(0, Math.ceil(rows.length / 2)).map((strip) =>
    deflateSync(Buffer.concat(rows.slice(2 * strip, 2 * strip + 2).map((row) => packBits(row, bits)))),
  );
  const layout = {
    [TAG.width]: [rows[0].length / bands],
    [TAG.height]: [rows.length],
    [TAG.rowsPerStrip]: [2],
    [TAG.samplesPerPixel]: [bands],
    [TAG.bitsPerSample]: Array(bands).fill(bits),
    [TAG.compression]: [COMPRESSION.deflate],
  };
  return tiffWithStrips({ ...layout, ...tags }, strips);
}

test.each(range(1, 32).filter((bits) => bits !== 8 && bits !== 16))(
  'any samples of %i bits read back',
  async (bits) => {
    // Small values too, because float32 would hide a fault in the last bits of a large one.
    const sample = fc.oneof(fc.nat(2 ** bits - 1), fc.nat(Math.min(255, 2 ** bits - 1)));
    const images = fc.tuple(fc.integer({ min: 1, max: 19 }), fc.integer({ min: 1, max: 3 })).chain(([width, bands]) => {
      const row = fc.array(sample, { minLength: width * bands, maxLength: width * bands });
      return fc.tuple(fc.array(row, { minLength: 1, maxLength: 5 }), fc.constant(bands), fc.nat(bands - 1));
    });
    await fc.assert(
      fc.asyncProperty(images, async ([rows, bands, band]) => {
        const { values } = await readTiff(packedTiff(rows, bits, bands), undefined, band);
        expect(values).toEqual(Float32Array.from(rows.flat().filter((_, i) => i % bands === band)));
      }),
      { numRuns: 15 },
    );
  },
);

test('every float16 has the value that IEEE 754 gives it', async () => {
  const patterns = Uint16Array.from(range(0, 2 ** 16));
  const tags = {
    [TAG.width]: [256],
    [TAG.height]: [256],
    [TAG.bitsPerSample]: [16],
    [TAG.sampleFormat]: [SAMPLE_FORMAT.float],
  };
  const { values } = await readTiff(tiffWithStrips(tags, [Buffer.from(patterns.buffer)]));
  const expected = (pattern) => {
    const [sign, exponent, fraction] = [pattern >> 15 ? -1 : 1, (pattern >> 10) & 31, (pattern & 1023) / 1024];
    // Infinities are nodata.
    if (exponent === 31) return Number.NaN;
    return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15)) + 0;
  };
  expect(patterns.filter((pattern) => !Object.is(values[pattern] + 0, expected(pattern)))).toHaveLength(0);
});

test('a sparse strip among packed ones reads as 0 where no nodata is stated', async () => {
  const tags = { [TAG.height]: [3], [TAG.rowsPerStrip]: [1], [TAG.bitsPerSample]: [15] };
  const { values } = await readTiff(tiffWithStrips(tags, [packBits([7], 15), Buffer.alloc(0), packBits([32767], 15)]));
  expect([...values]).toEqual([7, 0, 32767]);
});

test('a packed block that inflates past its size is refused', async () => {
  const tags = { [TAG.bitsPerSample]: [15], [TAG.compression]: [COMPRESSION.deflate] };
  await expect(readTiff(tiffWithStrips(tags, [deflateSync(Buffer.alloc(1000))]))).rejects.toThrow(CorruptRasterError);
});

test('tall tiles that would unpack to gigabytes under a small window are refused', async () => {
  const file = tiffWith({
    [TAG.width]: [1024],
    [TAG.height]: [200_000],
    [TAG.bitsPerSample]: [17],
    [TAG.tileWidth]: [16],
    [TAG.tileHeight]: [200_000],
    [TAG.tileOffsets]: Array(64).fill(0),
    [TAG.tileByteCounts]: Array(64).fill(1),
  });
  await expect(readTiff(file, { left: 0, top: 0, right: 1024, bottom: 1 })).rejects.toThrow(LimitError);
});

test('workers read 15-bit strips that cross several windows', async () => {
  const [width, height, red] = [2101, 5, texture(1100, 3000)];
  const item = sentinelScene({ width, height });
  const placement = { [TAG.pixelScale]: [10, 10, 0], [TAG.tiePoints]: [0, 0, 0, ORIGIN.originX, ORIGIN.originY, 0] };
  const rows = range(0, height).map((y) => range(0, width).map((x) => red(x, y)));
  writeFileSync(join(dirname(item), 'red.tif'), packedTiff(rows, 15, 1, placement));
  const { values } = await readProduct(await runDone(item, { products: ['ndvi'] }), 'ndvi');
  // Both bands have an offset of 1000, and nir is 3338.
  const errors = rows.flat().map((stored, i) => Math.abs(values[i] - (3338 - stored) / (3338 + stored - 2000)));
  expect(Math.max(...errors)).toBeLessThan(1e-4);
});

test.each(['dist', 'dist/functions'])('%s has geotiff, and no entry point loads it at the start', (folder) => {
  const files = readdirSync(folder).filter((file) => /\.m?js$/.test(file));
  const code = new Map(files.map((file) => [file, readFileSync(join(folder, file), 'utf8')]));
  const loadsGeotiff = (entry) => {
    const loaded = new Set([entry]);
    for (const file of loaded)
      for (const [, imported] of code.get(file).matchAll(/(?:from|import)\s*"\.\/(chunk-[^"]+)"/g))
        loaded.add(imported);
    return [...loaded].some((file) => code.get(file).includes('getTileOrStrip'));
  };
  const entries = files.filter((file) => !file.startsWith('chunk-') && loadsGeotiff(file));
  expect(entries.map((file) => file.replace(/-\w+\.m?js$/, '')).sort()).toEqual(['half-floats', 'integers']);
});
