// Its own table is: dip, smoothing days, least observations, least amplitude, longest gap, the season's first and
// last day, then each operand's day. Observations outside the season only help to judge those near its ends.
// The parts are: flag, start, peak, end, the peak's value, and amplitude.
import { float, gather, pixelBreadth, seriesArray, seriesTable, setFloat, setPart } from './observations';

const TOO_FEW: f32 = 1;
const NO_SEASON: f32 = 2;
const INCOMPLETE: f32 = 3;

/** A line through the observations within `reach` days, with tricube weights. It needs no even spacing. */
function smooth(target: usize, days: usize, values: usize, count: i32, reach: f32): void {
  const perDay: f32 = 1 / reach;
  for (let i = 0, first = 0; i < count; i++) {
    const day = float(days, i);
    while (day - float(days, first) >= reach) first++;
    let weights: f32 = 0;
    let xs: f32 = 0;
    let ys: f32 = 0;
    let squares: f32 = 0;
    let products: f32 = 0;
    for (let j = first; j < count && float(days, j) - day < reach; j++) {
      const x = (float(days, j) - day) * perDay;
      const near: f32 = 1 - abs(x * x * x);
      const weight = near * near * near;
      weights += weight;
      xs += weight * x;
      ys += weight * float(values, j);
      squares += weight * x * x;
      products += weight * x * float(values, j);
    }
    // The weighted least-squares line at x = 0, or the mean where the days are too close to give a slope.
    const spread = weights * squares - xs * xs;
    setFloat(target, i, spread > 1e-4 ? (squares * ys - xs * products) / spread : ys / weights);
  }
}

/** Walks from the peak to the first observation under `level`. NaN if there is none, or it is past a long gap. */
function crossing(days: usize, curve: usize, count: i32, peak: i32, step: i32, level: f32, longestGap: f32): f32 {
  for (let i = peak + step; i >= 0 && i < count; i += step) {
    if (float(curve, i) >= level) continue;
    const gap = float(days, i - step) - float(days, i);
    const share = (level - float(curve, i)) / (float(curve, i - step) - float(curve, i));
    return abs(gap) > longestGap ? NaN : float(days, i) + share * gap;
  }
  return NaN;
}

export function findSeasons(list: usize, bytes: usize): void {
  const table = seriesTable(list);
  const allDays = seriesArray(list, 1);
  for (let offset: usize = 0; offset < bytes; offset += 4) {
    const all = gather(list, offset, table + 28, float(table, 0));
    let first = 0;
    let count = 0;
    while (first < all && float(allDays, first) < float(table, 5)) first++;
    while (first + count < all && float(allDays, first + count) < float(table, 6) + 1) count++;
    setPart(list, offset, 0, TOO_FEW);
    if (count < max(1, <i32>float(table, 2))) continue;

    smooth(seriesArray(list, 3), allDays, seriesArray(list, 2), all, float(table, 1));
    const days = allDays + <usize>first * 4;
    const curve = seriesArray(list, 3) + <usize>first * 4;
    let peak = 0;
    let lowest = float(curve, 0);
    for (let i = 1; i < count; i++) {
      if (float(curve, i) > float(curve, peak)) peak = i;
      if (float(curve, i) < lowest) lowest = float(curve, i);
    }
    const amplitude = float(curve, peak) - lowest;
    setPart(list, offset, 0, NO_SEASON);
    setPart(list, offset, 4, float(curve, peak));
    setPart(list, offset, 5, amplitude);
    if (amplitude < float(table, 3) * pixelBreadth) continue;

    const start = crossing(days, curve, count, peak, -1, lowest + amplitude / 2, float(table, 4));
    const end = crossing(days, curve, count, peak, 1, lowest + amplitude / 2, float(table, 4));
    setPart(list, offset, 0, F32.isNaN(start + end) ? INCOMPLETE : 0);
    setPart(list, offset, 1, start);
    // At either end of the dates, the true peak may lie beyond.
    if (peak > 0 && peak < count - 1) setPart(list, offset, 2, float(days, peak));
    setPart(list, offset, 3, end);
  }
}
