// Its own table is: dip, least observations, least years, then each operand's day, and the cosine and sine of its
// place in the year. The parts are: flag, mean, change in a year, the annual cycle's share, and the strongest period.
import { SPECTRUM_POINTS } from '../layout';
import { operandsIn } from '../operand-list';
import { float, gather, seriesArray, seriesTable, setFloat, setPart } from './observations';
import { evenSeries, strongestPeriod } from './spectrum';

const TOO_FEW: f32 = 1;
const TOO_SHORT: f32 = 2;
const YEAR: f32 = 365.25;
/** With less variance than this in cosine and sine, the dates all lie in one season, and cannot show a cycle. */
const LEAST_SEASONAL_SPREAD: f64 = 0.01;

/** Takes the mean out, and gives it. */
function centre(array: usize, count: i32): f32 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += float(array, i);
  const mean = <f32>(total / count);
  for (let i = 0; i < count; i++) setFloat(array, i, float(array, i) - mean);
  return mean;
}

function dot(a: usize, b: usize, count: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += <f64>float(a, i) * float(b, i);
  return total;
}

/** Gives the step, in days. */
function resample(days: usize, values: usize, count: i32, length: i32): f32 {
  const step = (float(days, count - 1) - float(days, 0)) / <f32>(length - 1);
  for (let n = 0, i = 0; n < length; n++) {
    const day = float(days, 0) + <f32>n * step;
    while (i < count - 2 && float(days, i + 1) < day) i++;
    const share = (day - float(days, i)) / max<f32>(1e-3, float(days, i + 1) - float(days, i));
    setFloat(evenSeries, n, float(values, i) + min<f32>(1, share) * (float(values, i + 1) - float(values, i)));
  }
  centre(evenSeries, length);
  return step;
}

/** The line and the annual cycle are fitted together. Alone, the line would take part of the cycle for change. */
function fitPixel(list: usize, offset: usize, count: i32): void {
  // The model is y = mean + slope × t + a × c + b × s, with t in days, and c and s the year's cosine and sine.
  const t = seriesArray(list, 1);
  const y = seriesArray(list, 2);
  const c = seriesArray(list, 3);
  const s = seriesArray(list, 4);
  const circle = seriesTable(list) + 12 + operandsIn(list) * 4;
  for (let i = 0; i < count; i++) {
    const place = <i32>float(seriesArray(list, 0), i);
    setFloat(c, i, float(circle, 2 * place));
    setFloat(s, i, float(circle, 2 * place + 1));
  }
  setPart(list, offset, 1, centre(y, count));
  centre(t, count);
  centre(c, count);
  centre(s, count);

  const cc = dot(c, c, count);
  const ss = dot(s, s, count);
  const cs = dot(c, s, count);
  const determinant = cc * ss - cs * cs;
  const hasSeasons = determinant > LEAST_SEASONAL_SPREAD * count * (cc + ss) && determinant > 1e-6;
  const scale: f64 = hasSeasons ? 1 / determinant : 0;
  // The cycle that fits time itself best, which is taken out of it first.
  const tc = dot(t, c, count);
  const ts = dot(t, s, count);
  const ofCosine = (tc * ss - ts * cs) * scale;
  const ofSine = (ts * cc - tc * cs) * scale;
  const yc = dot(y, c, count);
  const ys = dot(y, s, count);
  const slope = (dot(t, y, count) - ofCosine * yc - ofSine * ys) / (dot(t, t, count) - ofCosine * tc - ofSine * ts);
  setPart(list, offset, 2, <f32>slope * YEAR);

  for (let i = 0; i < count; i++) setFloat(y, i, float(y, i) - <f32>slope * float(t, i));
  const variation = dot(y, y, count);
  if (variation < 1e-10 * count) return;
  // The cycle's share is the R² of cosine and sine on what the line leaves.
  const rc = yc - slope * tc;
  const rs = ys - slope * ts;
  if (hasSeasons)
    setPart(list, offset, 3, <f32>(((rc * rc * ss - 2 * rc * rs * cs + rs * rs * cc) * scale) / variation));
  const length = min(count, SPECTRUM_POINTS);
  const step = resample(t, y, count, length);
  setPart(list, offset, 4, step * strongestPeriod(length));
}

export function findTrends(list: usize, bytes: usize): void {
  const table = seriesTable(list);
  const days = seriesArray(list, 1);
  for (let offset: usize = 0; offset < bytes; offset += 4) {
    const count = gather(list, offset, table + 12, float(table, 0));
    const isTooFew = count < max(5, <i32>float(table, 1));
    const isTooShort = !isTooFew && float(days, count - 1) - float(days, 0) < float(table, 2) * YEAR;
    setPart(list, offset, 0, isTooFew ? TOO_FEW : isTooShort ? TOO_SHORT : 0);
    if (!isTooFew && !isTooShort) fitPixel(list, offset, count);
  }
}
