// Packed samples are widened ahead of the kernels, because geotiff is asynchronous and their workspace is not.

import { sum } from '../arrays.ts';
import { workspace } from '../kernels/workspace.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { type Decompressor, loadDecompressor } from './decompress.ts';
import type { Blocks } from './fetch-blocks.ts';
import { blockRowBytes, blockRows, type ImageFormat, storedBits, storedRowBytes } from './image.ts';
import type { Unpacker } from './packed/unpacker.ts';
import { unpackWideIntegers, WIDE_DEPTHS } from './packed/wide-integers.ts';
import { REWRITE } from './remedies.ts';

/** By block number. */
export type UnpackedBlocks = Map<number, Uint8Array>;

/** Room for a window that lies across two of the largest blocks. */
const MAX_UNPACKED_BYTES = 2 * LIMITS.blockBytes;

/** geotiff is loaded only when a file needs it. */
async function loadUnpacker(format: ImageFormat): Promise<Unpacker> {
  if (format.sampleType === 'float32') return (await import('./packed/half-floats.ts')).unpackHalfFloats;
  if (WIDE_DEPTHS.includes(storedBits(format))) return unpackWideIntegers;
  return (await import('./packed/integers.ts')).unpackIntegers;
}

/**
 * Unpacks the blocks of an image that has `packedBits`, and gives a decompressor that hands them out.
 * `unpacked` is left holding just these blocks. Those that it holds already are not unpacked again.
 */
export async function unpackBlocks(
  format: ImageFormat,
  blocks: Blocks,
  unpacked: UnpackedBlocks = new Map(),
): Promise<Decompressor> {
  enforceLimit(
    `${format.name}: bytes to unpack under one window`,
    sum([...blocks.keys()].map((block) => blockRows(format, block))) * blockRowBytes(format),
    MAX_UNPACKED_BYTES,
    REWRITE,
  );
  for (const block of unpacked.keys()) if (!blocks.has(block)) unpacked.delete(block);

  const [decompress, unpack] = [await loadDecompressor(format), await loadUnpacker(format)];
  for (const [block, compressed] of blocks) {
    if (unpacked.has(block)) continue;
    const rows = blockRows(format, block);
    const stored = workspace().scoped(() => decompress(block, compressed).slice(0, rows * storedRowBytes(format)));
    unpacked.set(block, await unpack(stored, rows, format));
  }
  return (block) => {
    const samples = unpacked.get(block);
    if (!samples) throw new Error(`Block ${block} of ${format.name} was not unpacked.`);
    return workspace().hold(samples);
  };
}
