// The sum over a season's days of a daily weight times the pixel's value, which runs straight between observations.
// Its own table is: dip, longest gap, the share of the weight that may lie in longer gaps, the number of days, each operand's
// day from the season's first, and then, before each day and after the last, the sums of weight and of weight × day.
import { operandsIn } from '../operand-list';
import { float, gather, seriesArray, seriesTable, setPart } from './observations';

/** Over the season's days `from` up to `to`: the sum of weight, or with `ofMoments` 1, of weight × day. */
// @inline
function sumBetween(sums: usize, length: f32, from: f32, to: f32, ofMoments: i32): f32 {
  const first = <i32>min(max<f32>(from, 0), length);
  const end = <i32>min(max<f32>(to, 0), length);
  return float(sums, 2 * end + ofMoments) - float(sums, 2 * first + ofMoments);
}

/** The parts are: flag, and total. */
export function sumSeasons(list: usize, bytes: usize): void {
  const table = seriesTable(list);
  const longestGap = float(table, 1);
  const length = float(table, 3);
  const sums = table + 16 + operandsIn(list) * 4;
  const days = seriesArray(list, 1);
  const values = seriesArray(list, 2);
  for (let offset: usize = 0; offset < bytes; offset += 4) {
    const count = gather(list, offset, table + 16, float(table, 0));
    let total: f32 = 0;
    let unseen: f32 = 0;
    // Before the first observation and after the last, the value is held.
    for (let i = -1; count > 0 && i < count; i++) {
      const isEnd = i < 0 || i === count - 1;
      const from = i < 0 ? min<f32>(0, float(days, 0)) : float(days, i);
      const to = i === count - 1 ? max(length, from) : float(days, i + 1);
      const value = float(values, max(i, 0));
      const slope = isEnd || to === from ? <f32>0 : (float(values, i + 1) - value) / (to - from);
      const weight = sumBetween(sums, length, from, to, 0);
      total += value * weight + slope * (sumBetween(sums, length, from, to, 1) - from * weight);
      if (to - from > (isEnd ? longestGap / 2 : longestGap)) unseen += weight;
    }
    const isKnown = count > 0 && unseen <= float(table, 2) * sumBetween(sums, length, 0, length, 0);
    setPart(list, offset, 0, isKnown ? 0 : 1);
    if (isKnown) setPart(list, offset, 1, total);
  }
}
