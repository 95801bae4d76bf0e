// Each overview pixel is the mean of the valid full-resolution pixels under it. Levels are carried as
// sums and counts of floats, four sums then their four counts, so that no level averages averages.
import { splat, toInteger } from './lanes';
import { INT16_NODATA, TILE_SIZE } from './layout';

export function sumInt16Tile(totals: usize, tile: usize): void {
  const rowBytes = <usize>TILE_SIZE * 2;
  const nodata = i16x8.splat(<i16>INT16_NODATA);
  let to = totals;
  for (let row = tile, end = tile + rowBytes * TILE_SIZE; row < end; row += rowBytes * 2) {
    for (let at = row; at < row + rowBytes; at += 16, to += 32) {
      const upper = v128.load(at);
      const lower = v128.load(at + rowBytes);
      const upperMissing = i16x8.eq(upper, nodata);
      const lowerMissing = i16x8.eq(lower, nodata);
      const sum = i32x4.add(
        i32x4.extadd_pairwise_i16x8_s(v128.andnot(upper, upperMissing)),
        i32x4.extadd_pairwise_i16x8_s(v128.andnot(lower, lowerMissing)),
      );
      const count = i32x4.add(i32x4.splat(4), i32x4.extadd_pairwise_i16x8_s(i16x8.add(upperMissing, lowerMissing)));
      v128.store(to, f32x4.convert_i32x4_s(sum));
      v128.store(to, f32x4.convert_i32x4_s(count), 16);
    }
  }
}

/** A quarter of the sum of each 2 × 2 square. Sums and counts shrink alike, and large floats cannot overflow. */
// @inline
function quarterSums(upperLeft: v128, upperRight: v128, lowerLeft: v128, lowerRight: v128): v128 {
  const quarter = splat(0.25);
  const left = f32x4.add(f32x4.mul(upperLeft, quarter), f32x4.mul(lowerLeft, quarter));
  const right = f32x4.add(f32x4.mul(upperRight, quarter), f32x4.mul(lowerRight, quarter));
  return f32x4.add(i32x4.shuffle(left, right, 0, 2, 4, 6), i32x4.shuffle(left, right, 1, 3, 5, 7));
}

// @inline
function ifPresent(x: v128, value: v128): v128 {
  return v128.and(value, f32x4.eq(x, x));
}

export function sumFloat32Tile(totals: usize, tile: usize): void {
  const rowBytes = <usize>TILE_SIZE * 4;
  const one = splat(1);
  let to = totals;
  for (let row = tile, end = tile + rowBytes * TILE_SIZE; row < end; row += rowBytes * 2) {
    for (let at = row; at < row + rowBytes; at += 32, to += 32) {
      const a = v128.load(at);
      const b = v128.load(at, 16);
      const c = v128.load(at + rowBytes);
      const d = v128.load(at + rowBytes, 16);
      v128.store(to, quarterSums(ifPresent(a, a), ifPresent(b, b), ifPresent(c, c), ifPresent(d, d)));
      v128.store(to, quarterSums(ifPresent(a, one), ifPresent(b, one), ifPresent(c, one), ifPresent(d, one)), 16);
    }
  }
}

/** A row narrower than four pixels still takes a whole group, whose other lanes are never read. */
// @inline
function totalsRowBytes(size: usize): usize {
  return max(size, 4) * 8;
}

/** Makes the next level, in place, from one that is `size` pixels square. */
export function halveTotals(totals: usize, size: usize): void {
  const rowBytes = totalsRowBytes(size);
  let to = totals;
  for (let row = totals, end = totals + rowBytes * size; row < end; row += rowBytes * 2) {
    for (let at = row; at < row + rowBytes; at += 64, to += 32) {
      const below = at + rowBytes;
      const sums = quarterSums(v128.load(at), v128.load(at, 32), v128.load(below), v128.load(below, 32));
      const counts = quarterSums(v128.load(at, 16), v128.load(at, 48), v128.load(below, 16), v128.load(below, 48));
      v128.store(to, sums);
      v128.store(to, counts, 16);
    }
  }
}

/** Writes a level's means as `sampleBytes`-wide pixels (2 for int16, 4 for float32), four at a time. */
export function writeMeans(target: usize, targetRowBytes: usize, totals: usize, size: usize, sampleBytes: usize): void {
  let from = totals;
  for (let row = target, end = target + targetRowBytes * size; row < end; row += targetRowBytes) {
    for (let to = row; to < row + size * sampleBytes; to += 4 * sampleBytes, from += 32) {
      const counts = v128.load(from, 16);
      const means = f32x4.div(v128.load(from), counts);
      const present = f32x4.gt(counts, splat(0));
      if (sampleBytes === 4) {
        v128.store(to, v128.bitselect(means, splat(NaN), present));
      } else {
        const rounded = v128.bitselect(toInteger(means), i32x4.splat(INT16_NODATA), present);
        v128.store64_lane(to, i16x8.narrow_i32x4_s(rounded, rounded), 0);
      }
    }
  }
}
