// One pixel's observations through time. A series kernel's memory begins with its result rows; then come
// the valid observations' places among the operands, their values, and room for its own use.
import { SERIES_PARTS, TILE_SIZE } from '../layout';
import { listMemory, listTable, operandRow, operandsIn } from '../operand-list';

const ROW_BYTES: usize = <usize>TILE_SIZE * 4;
/** A dip is judged by this many observations on each side, if they are this near. */
const WITNESSES = 2;
const WITNESS_DAYS: f32 = 35;

/** Of the pixel that was gathered last: what `dip` and the least amplitude are shares of. */
export let pixelBreadth: f32 = 0;

/**
 * A kernel's own settings. Before them stand the product's breadth, or 0 to take each pixel's own, and the way in which
 * missed cloud moves it: -1 down, 1 up, or 0 if that is not known.
 */
// @inline
export function seriesTable(list: usize): usize {
  return listTable(list) + 8;
}

// @inline
export function float(array: usize, index: i32): f32 {
  return load<f32>(array + <usize>index * 4);
}

// @inline
export function setFloat(array: usize, index: i32, value: f32): void {
  store<f32>(array + <usize>index * 4, value);
}

/** Writes one of a pixel's results. `offset` is the pixel's place in its row, in bytes. */
// @inline
export function setPart(list: usize, offset: usize, part: i32, value: f32): void {
  store<f32>(listMemory(list) + <usize>part * ROW_BYTES + offset, value);
}

/** Arrays with room for each operand: 0 has places, 1 days and 2 values. */
// @inline
export function seriesArray(list: usize, index: i32): usize {
  return listMemory(list) + <usize>SERIES_PARTS * ROW_BYTES + <usize>index * operandsIn(list) * 4;
}

/** The highest of the values near a day, each multiplied by `sign`. */
// @inline
function highestNear(days: usize, values: usize, sign: f32, day: f32, first: i32, end: i32): f32 {
  let highest: f32 = -Infinity;
  for (let i = first; i < end; i++)
    if (abs(float(days, i) - day) <= WITNESS_DAYS) highest = max(highest, sign * float(values, i));
  return highest;
}

/** The span of a pixel's values together with 0, so that the noise of a steady pixel is small beside it. */
function ownBreadth(values: usize, count: i32): f32 {
  let lowest: f32 = 0;
  let highest: f32 = 0;
  for (let i = 0; i < count; i++) {
    lowest = min(lowest, float(values, i));
    highest = max(highest, float(values, i));
  }
  return highest - lowest;
}

/**
 * Collects the pixel at `offset`, clears its results, and gives the count. A value that lies `dip` of the breadth past
 * what comes both before and after it, the way that cloud moves it, is taken for missed cloud and left out.
 */
export function gather(list: usize, offset: usize, allDays: usize, dip: f32): i32 {
  const places = seriesArray(list, 0);
  const days = seriesArray(list, 1);
  const values = seriesArray(list, 2);
  for (let part = 0; part < SERIES_PARTS; part++) setPart(list, offset, part, NaN);
  let count = 0;
  for (let n = 0; n < <i32>operandsIn(list); n++) {
    const value = load<f32>(operandRow(list, n) + offset);
    setFloat(places, count, <f32>n);
    setFloat(days, count, float(allDays, n));
    setFloat(values, count, value);
    count += <i32>!F32.isNaN(value);
  }

  pixelBreadth = float(listTable(list), 0) > 0 ? float(listTable(list), 0) : ownBreadth(values, count);
  const clearSide = -float(listTable(list), 1);
  if (clearSide === 0) return count;

  let kept = 0;
  for (let i = 0; i < count; i++) {
    const day = float(days, i);
    const ceiling = clearSide * float(values, i) + dip * pixelBreadth;
    if (
      highestNear(days, values, clearSide, day, max(0, kept - WITNESSES), kept) > ceiling &&
      highestNear(days, values, clearSide, day, i + 1, min(count, i + 1 + WITNESSES)) > ceiling
    )
      continue;
    setFloat(places, kept, float(places, i));
    setFloat(days, kept, day);
    setFloat(values, kept++, float(values, i));
  }
  return kept;
}
