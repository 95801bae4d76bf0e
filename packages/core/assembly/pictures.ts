// A picture's pixel is a word here: red, green, blue and a spare byte. 0 is nodata, and no valid channel is 0.
import { splat, toInteger } from './lanes';
import { TILE_SIZE } from './layout';

const TILE_BYTES: usize = <usize>TILE_SIZE * TILE_SIZE * 4;

/** One channel as floats, with NaN for nodata, for the overviews' kernels. */
export function takeChannel(target: usize, tile: usize, channel: i32): void {
  for (let i: usize = 0; i < TILE_BYTES; i += 16) {
    const level = v128.and(i32x4.shr_u(v128.load(tile + i), channel * 8), i32x4.splat(255));
    v128.store(target + i, v128.or(f32x4.convert_i32x4_s(level), i32x4.eq(level, i32x4.splat(0))));
  }
}

/** As `writeMeans`, into one channel. The first clears the others. */
export function writeChannelMeans(
  target: usize,
  targetRowBytes: usize,
  totals: usize,
  size: usize,
  channel: i32,
): void {
  let from = totals;
  for (let row = target, end = target + targetRowBytes * size; row < end; row += targetRowBytes) {
    for (let to = row; to < row + size * 4; to += 16, from += 32) {
      const counts = v128.load(from, 16);
      const level = v128.and(toInteger(f32x4.div(v128.load(from), counts)), f32x4.gt(counts, splat(0)));
      v128.store(to, channel === 0 ? level : v128.or(v128.load(to), i32x4.shl(level, channel * 8)));
    }
  }
}

/** Predictor 2, into three bytes a pixel. Writes four bytes past the end. */
export function takePictureDifferences(target: usize, tile: usize): void {
  const packed = i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
  for (let i: usize = 0, to = target; i < TILE_BYTES; i += 16, to += 12) {
    const left = v128.load(tile + i - 4);
    const before = i % (TILE_SIZE * 4) === 0 ? i32x4.replace_lane(left, 0, 0) : left;
    v128.store(to, i8x16.swizzle(i8x16.sub(v128.load(tile + i), before), packed));
  }
}

export function countPicturePixels(tile: usize): i32 {
  let count = 0;
  for (let i: usize = 0; i < TILE_BYTES; i += 16)
    count += popcnt(i32x4.bitmask(i32x4.ne(v128.load(tile + i), i32x4.splat(0))));
  return count;
}
