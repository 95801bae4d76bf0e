import { TILE_SIZE } from './layout';

const NODATA: i16 = -32768;

/** For eight pixels, how many of the square that begins at `corner` are `value`. */
// @inline
function votesFor(value: v128, corner: usize, side: usize, rowBytes: usize): v128 {
  let votes = i16x8.splat(0);
  for (let y: usize = 0; y < side; y++)
    for (let x: usize = 0; x < side; x++)
      votes = i16x8.sub(votes, i16x8.eq(value, v128.load(corner + y * rowBytes + x * 2)));
  return votes;
}

/**
 * Gives each pixel of a tile the commonest class of the square around it in `padded`, which has `margin` more on every
 * side. Nodata stays, and has no vote. In a tie a pixel keeps its own class, or else takes the lowest.
 */
export function takeMajority(tile: usize, padded: usize, margin: usize): void {
  const side: usize = margin * 2 + 1;
  const rowBytes: usize = (<usize>TILE_SIZE + margin * 2) * 2;
  const nodata = i16x8.splat(NODATA);
  for (let row: usize = 0; row < <usize>TILE_SIZE; row++) {
    for (let offset: usize = 0; offset < <usize>TILE_SIZE * 2; offset += 16) {
      const corner = padded + row * rowBytes + offset;
      const own = v128.load(corner + margin * (rowBytes + 2));
      let best = own;
      // Doubled, so that a pixel's own class can have half a vote more.
      let most = i16x8.add(i16x8.shl(votesFor(own, corner, side, rowBytes), 1), i16x8.splat(1));
      // The search ends early once each pixel's best class holds over half of the square.
      for (
        let n: usize = 0;
        n < side * side && !i16x8.all_true(i16x8.gt_s(most, i16x8.splat(<i16>(side * side))));
        n++
      ) {
        const other = v128.load(corner + (n / side) * rowBytes + (n % side) * 2);
        const votes = v128.andnot(i16x8.shl(votesFor(other, corner, side, rowBytes), 1), i16x8.eq(other, nodata));
        const wins = v128.or(i16x8.gt_s(votes, most), v128.and(i16x8.eq(votes, most), i16x8.lt_s(other, best)));
        best = v128.bitselect(other, best, wins);
        most = i16x8.max_s(votes, most);
      }
      v128.store(tile + row * <usize>TILE_SIZE * 2 + offset, v128.bitselect(own, best, i16x8.eq(own, nodata)));
    }
  }
}
