import { inflateSync } from 'node:zlib';
import type { ImageFormat } from '../image.ts';

/** `capacity` is the size of a whole block. A codec never allocates more, whatever its input claims. */
export type Codec = (compressed: Uint8Array, capacity: number, format: ImageFormat) => Uint8Array;

/** With one chunk as large as the block, and a little more, zlib neither joins pieces nor starts another. */
export function inflate(compressed: Uint8Array, capacity: number): Uint8Array {
  return inflateSync(compressed, { chunkSize: capacity + 64, maxOutputLength: capacity });
}
