import type { ImageFormat } from '../image.ts';

/**
 * Turns decompressed rows into little-endian samples of the format's `sampleType`, with no predictor.
 * `stored` is exactly `rows` rows, and has its buffer to itself.
 */
export type Unpacker = (stored: Uint8Array, rows: number, format: ImageFormat) => Uint8Array | Promise<Uint8Array>;
