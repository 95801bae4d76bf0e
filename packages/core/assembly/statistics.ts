import { splat } from './lanes';
import { TILE_SIZE } from './layout';

// @inline
function tally(counter: usize, pixels: u32): void {
  store<u32>(counter, load<u32>(counter) + pixels);
}

/** Counts each value of a tile in a table of 65,536 words, of which `zero` is the middle. */
export function tallyInt16Tile(zero: usize, tile: usize): void {
  for (let at = tile, end = tile + TILE_SIZE * TILE_SIZE * 2; at < end; at += 16) {
    // Under cloud and over bare ground, one counter would otherwise wait on itself eight times.
    if (i16x8.all_true(i16x8.eq(v128.load(at), v128.load16_splat(at)))) {
      tally(zero + <isize>load<i16>(at) * 4, 8);
      continue;
    }
    tally(zero + <isize>load<i16>(at) * 4, 1);
    tally(zero + <isize>load<i16>(at, 2) * 4, 1);
    tally(zero + <isize>load<i16>(at, 4) * 4, 1);
    tally(zero + <isize>load<i16>(at, 6) * 4, 1);
    tally(zero + <isize>load<i16>(at, 8) * 4, 1);
    tally(zero + <isize>load<i16>(at, 10) * 4, 1);
    tally(zero + <isize>load<i16>(at, 12) * 4, 1);
    tally(zero + <isize>load<i16>(at, 14) * 4, 1);
  }
}

/** Writes five doubles: count, minimum, maximum, sum and sum of squares. */
export function summariseFloat32Tile(result: usize, tile: usize): void {
  let counts = i32x4.splat(0);
  let least = splat(Infinity);
  let greatest = splat(-Infinity);
  let sums = f64x2.splat(0);
  let squares = f64x2.splat(0);
  for (let at = tile, end = tile + TILE_SIZE * TILE_SIZE * 4; at < end; at += 16) {
    const x = v128.load(at);
    const present = f32x4.eq(x, x);
    counts = i32x4.sub(counts, present);
    least = f32x4.pmin(least, x);
    greatest = f32x4.pmax(greatest, x);
    const values = v128.and(x, present);
    const low = f64x2.promote_low_f32x4(values);
    const high = f64x2.promote_low_f32x4(i64x2.shuffle(values, values, 1, 1));
    sums = f64x2.add(sums, f64x2.add(low, high));
    squares = f64x2.add(squares, f64x2.add(f64x2.mul(low, low), f64x2.mul(high, high)));
  }
  counts = i32x4.add(counts, i64x2.shuffle(counts, counts, 1, 0));
  least = f32x4.pmin(least, i64x2.shuffle(least, least, 1, 0));
  greatest = f32x4.pmax(greatest, i64x2.shuffle(greatest, greatest, 1, 0));
  store<f64>(result, i32x4.extract_lane(counts, 0) + i32x4.extract_lane(counts, 1));
  store<f64>(result, min(f32x4.extract_lane(least, 0), f32x4.extract_lane(least, 1)), 8);
  store<f64>(result, max(f32x4.extract_lane(greatest, 0), f32x4.extract_lane(greatest, 1)), 16);
  store<f64>(result, f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1), 24);
  store<f64>(result, f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1), 32);
}
