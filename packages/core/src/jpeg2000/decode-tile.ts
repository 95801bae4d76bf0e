import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { blockRect, blockRowBytes, type ImageFormat, type Jpeg2000Coding, SAMPLE_BYTES } from '../tiff/image.ts';
import { decodeFile } from './openjpeg.ts';
import { singleTileFile } from './single-tile.ts';

/**
 * On each thread. A tile of a 20 m band lies under several windows, and takes a quarter of a second to decode.
 * With 64 MiB a full scene takes 6 % less time, but over 1 GB.
 */
const KEPT_BYTES = 24 * 2 ** 20;

/** By content, so that no other file or version can be mistaken for it. */
const kept = new LRUCache<string, Uint8Array>({ maxSize: KEPT_BYTES, sizeCalculation: ({ length }) => length });

/** A tile at the image's edge is decoded no wider than it is, but a block's rows are always whole. */
function toWholeRows(samples: Uint8Array, format: ImageFormat, block: number): Uint8Array {
  const { left, top, right, bottom } = blockRect(format, block);
  const [rows, rowBytes] = [bottom - top, (right - left) * SAMPLE_BYTES[format.sampleType]];
  if (samples.length !== rows * rowBytes) throw new Error(`it holds ${samples.length} bytes`);
  if (rowBytes === blockRowBytes(format)) return samples;
  const whole = new Uint8Array(rows * blockRowBytes(format));
  for (let row = 0; row < rows; row++)
    whole.set(samples.subarray(row * rowBytes, (row + 1) * rowBytes), row * blockRowBytes(format));
  return whole;
}

/** `stored` is the tile's parts, one after another. The result must not be written to. */
export function decodeTile(
  format: ImageFormat,
  coding: Jpeg2000Coding,
  { block, stored, keep }: { block: number; stored: Uint8Array; keep: boolean },
): Uint8Array {
  const key = createHash('sha256')
    .update(`${coding.header} ${coding.component} ${block} `)
    .update(stored)
    .digest('hex');
  const samples =
    kept.get(key) ?? toWholeRows(decodeFile(singleTileFile(format, coding, block, stored)), format, block);
  if (keep) kept.set(key, samples);
  return samples;
}
