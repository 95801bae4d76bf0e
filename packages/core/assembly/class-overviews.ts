// Each overview pixel of a class map is the commonest class among the full-resolution pixels under it.
// One class at a time is counted at every level, and takes the pixels where it leads.
import { TILE_SIZE } from './layout';

/** Counts a class in each 2 × 2 square, as words. Tells whether the tile has it at all. */
export function countClass(counts: usize, tile: usize, value: i32): bool {
  const rowBytes = <usize>TILE_SIZE * 2;
  const wanted = i16x8.splat(<i16>value);
  let found = i32x4.splat(0);
  let to = counts;
  for (let row = tile, end = tile + rowBytes * TILE_SIZE; row < end; row += rowBytes * 2) {
    for (let at = row; at < row + rowBytes; at += 16, to += 16) {
      // A true comparison is -1, so these are negative counts.
      const matches = i16x8.add(i16x8.eq(v128.load(at), wanted), i16x8.eq(v128.load(at + rowBytes), wanted));
      v128.store(to, i32x4.neg(i32x4.extadd_pairwise_i16x8_s(matches)));
      found = v128.or(found, matches);
    }
  }
  return v128.any_true(found);
}

/** Makes the next level, in place, from one that is `size` pixels square. */
export function halveCounts(counts: usize, size: usize): void {
  const rowBytes = size * 4;
  let to = counts;
  for (let row = counts, end = counts + rowBytes * size; row < end; row += rowBytes * 2) {
    for (let at = row; at < row + rowBytes; at += 8, to += 4)
      store<u32>(to, load<u32>(at) + load<u32>(at, 4) + load<u32>(at + rowBytes) + load<u32>(at + rowBytes, 4));
  }
}

/** Writes `value` where its count is above that in `leads`. With no `counts`, it starts the level afresh. */
export function claimPixels(
  target: usize,
  targetRowBytes: usize,
  leads: usize,
  counts: usize,
  size: usize,
  value: i32,
): void {
  const values = i16x8.splat(<i16>value);
  let offset: usize = 0;
  for (let row = target, end = target + targetRowBytes * size; row < end; row += targetRowBytes) {
    let to = row;
    for (; to + 8 <= row + size * 2; to += 8, offset += 16) {
      const found = counts === 0 ? i32x4.splat(0) : v128.load(counts + offset);
      const lead = counts === 0 ? i32x4.splat(-1) : v128.load(leads + offset);
      const isAhead = i32x4.gt_s(found, lead);
      const claimed = v128.bitselect(values, v128.load64_zero(to), i16x8.narrow_i32x4_s(isAhead, isAhead));
      v128.store(leads + offset, i32x4.max_s(found, lead));
      v128.store64_lane(to, claimed, 0);
    }
    for (; to < row + size * 2; to += 2, offset += 4) {
      const count: u32 = counts === 0 ? 0 : load<u32>(counts + offset);
      if (counts !== 0 && count <= load<u32>(leads + offset)) continue;
      store<u32>(leads + offset, count);
      store<i16>(to, <i16>value);
    }
  }
}
