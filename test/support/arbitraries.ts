import fc from 'fast-check';
import { texture } from './scenes.ts';

const noise = (length, values, seed) => Uint8Array.from({ length }, (_, i) => texture(0, values, seed)(i, 0));
/** Skewed, so that its rare bytes get the longest codes. */
const skewed = (length, seed) =>
  Uint8Array.from({ length }, (_, i) => Math.clz32(texture(1, 2 ** 31, seed)(i, 0)) * (1 + (i % 3)));

/** Stretches of noise and of repeats, as rasters have. */
export const compressibleBytes = fc
  .array(
    fc.oneof(
      fc.uint8Array({ maxLength: 40 }),
      fc.tuple(fc.nat(9000), fc.integer({ min: 1, max: 256 }), fc.nat(9)).map((args) => noise(...args)),
      fc.tuple(fc.nat(20_000), fc.nat(9)).map((args) => skewed(...args)),
      fc
        .tuple(fc.uint8Array({ minLength: 1, maxLength: 70 }), fc.nat(600))
        .map(([unit, times]) => Buffer.alloc(unit.length * times, unit)),
    ),
    { maxLength: 6 },
  )
  .map((pieces) => Buffer.concat(pieces));
