// One pixel's observations through time. A series kernel's memory begins with its result rows; then come
// the valid observations' places among the operands, their values, and room for its own use.
import { SERIES_PARTS, TILE_SIZE } from '../layout';
import { listMemory, operandRow, operandsIn } from '../operand-list';

const ROW_BYTES: usize = <usize>TILE_SIZE * 4;
/** A dip is judged by this many observations on each side, if they are this near. */
const WITNESSES = 2;
const WITNESS_DAYS: f32 = 35;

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

// @inline
function highestNear(days: usize, values: usize, day: f32, first: i32, end: i32): f32 {
  let highest: f32 = -Infinity;
  for (let i = first; i < end; i++)
    if (abs(float(days, i) - day) <= WITNESS_DAYS && float(values, i) > highest) highest = float(values, i);
  return highest;
}

/**
 * Collects the pixel at `offset`, clears its results, and gives the count. A value that lies `dip` under
 * what comes both before and after it is taken for missed cloud, and left out.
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

  let kept = 0;
  for (let i = 0; i < count; i++) {
    const day = float(days, i);
    const ceiling = float(values, i) + dip;
    if (
      highestNear(days, values, day, max(0, kept - WITNESSES), kept) > ceiling &&
      highestNear(days, values, day, i + 1, min(count, i + 1 + WITNESSES)) > ceiling
    )
      continue;
    setFloat(places, kept, float(places, i));
    setFloat(days, kept, day);
    setFloat(values, kept++, float(values, i));
  }
  return kept;
}
