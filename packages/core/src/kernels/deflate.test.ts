import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compressibleBytes } from '../../../../test/support/arbitraries.ts';
import { texture } from '../../../../test/support/scenes.ts';
import { deflateAt, encodeNewTile, maxEncodedBytes, tilePixels } from './tile.ts';
import { workspace } from './workspace.ts';

function deflate(bytes, sampleBytes, rowBytes) {
  return workspace().scoped(() => {
    const data = workspace().allocate(bytes.length);
    workspace().bytes(data, bytes.length).set(bytes);
    const { address, length } = deflateAt(data, bytes.length, sampleBytes, rowBytes);
    return workspace().bytes(address, length).slice();
  });
}

test('zlib inflates whatever we deflate', () => {
  fc.assert(
    fc.property(
      compressibleBytes,
      fc.constantFrom(1, 2),
      fc.constantFrom(16, 64, 1024),
      (data, sampleBytes, rowBytes) => {
        const compressed = deflate(data, sampleBytes, rowBytes);
        return (
          inflateSync(compressed).equals(data) &&
          compressed.length <= data.length + 11 + 5 * Math.floor(data.length / 65535)
        );
      },
    ),
    { numRuns: 400 },
  );
});

test('codes stay within their length where counts grow like the Fibonacci numbers', () => {
  const counts = [1, 1];
  while (counts.length < 17) counts.push(counts.at(-1) + counts.at(-2));
  const bytes = counts.flatMap((count, symbol) => new Array(count).fill(symbol)).slice(0, 4095);
  const data = Buffer.from(bytes.map((_, i) => bytes[(i * 1009) % bytes.length]));
  expect(inflateSync(deflate(data, 1, 1024)).equals(data)).toBe(true);
});

test.each([
  ['noisy', texture(5000, 5600)],
  ['quiet', texture(5000, 5006)],
  ['constant', () => 1234],
  ['sloping', (x, y) => 3 * x + 2 * y],
  ['smooth', (x, y) => 3000 * Math.sin(x / 90) * Math.cos(y / 70)],
  ['class', (x, y) => texture(0, 8)(Math.floor((x + y / 3) / 41), Math.floor((y + x / 5) / 29))],
  ['half masked', (x, y) => (Math.hypot(x - 200, y - 300) < 200 ? -32768 : texture(5000, 5600)(x, y))],
  ['incompressible', texture(-32000, 32000)],
])('a %s tile is about as small as zlib makes it', (_, value) => {
  const pixels = Int16Array.from({ length: 512 * 512 }, (_, i) => value(i % 512, i >> 9));
  const differences = Buffer.from(pixels.map((pixel, i) => (i % 512 === 0 ? pixel : pixel - pixels[i - 1])).buffer);
  const framed = encodeNewTile('int16', (tile) => tilePixels(tile).set(pixels));
  expect(inflateSync(framed.subarray(4, -4)).equals(differences)).toBe(true);
  expect(framed.length).toBeLessThan(
    Math.min(maxEncodedBytes('int16'), deflateSync(differences, { level: 1 }).length * 1.05),
  );
});
