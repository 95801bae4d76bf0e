import { decode, getBlobInfo, load } from 'lerc';
import { at } from '../../arrays.ts';
import { inflate } from '../../kernels/inflate.ts';
import type { ImageFormat } from '../image.ts';
import { decodeZstd } from './zstd.ts';

await load();

/** By the second of the file's LERC parameters: what the blob itself is wrapped in. */
const WRAPPINGS = [(blob: Uint8Array): Uint8Array => blob, inflate, decodeZstd];

export function decodeLerc(compressed: Uint8Array, capacity: number, format: ImageFormat): Uint8Array {
  // A blob of noise is a little larger than its samples.
  const blob = at(WRAPPINGS, format.codecData[1] ?? 0)(compressed, 2 * capacity + 1024);
  const { width, height, depthCount, bandCount } = getBlobInfo(blob);
  if (
    width !== format.blockWidth ||
    height > format.blockHeight ||
    depthCount !== format.samplesPerPixel ||
    bandCount !== 1
  ) {
    throw new Error(`its LERC blob is ${width} × ${height} × ${depthCount * bandCount}`);
  }

  const { pixels, mask } = decode(blob, { returnInterleaved: true });
  const samples = at(pixels, 0);
  // TIFF writers use LERC's mask for NaN alone.
  if (mask)
    for (const [pixel, isValid] of mask.entries())
      if (!isValid) samples.fill(Number.NaN, pixel * depthCount, (pixel + 1) * depthCount);
  return new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
}
