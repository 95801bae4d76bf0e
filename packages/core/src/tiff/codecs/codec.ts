import type { ImageFormat } from '../image.ts';

/** `capacity` is the size of a whole block. A codec never allocates more, whatever its input claims. */
export type Codec = (compressed: Uint8Array, capacity: number, format: ImageFormat) => Uint8Array;
