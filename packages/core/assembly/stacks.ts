// Statistics of each pixel across any number of operands. They pass over nodata, and give it only if all are.
import { splat } from './lanes';
import { MEDIAN_RUN_BYTES, OP_COUNT, OP_FIRST, OP_HIGHEST, OP_LOWEST, OP_MEAN } from './layout';
import { listMemory, listTable, operandRow, operandsIn } from './operand-list';

// @inline
function isPresent(x: v128): v128 {
  return f32x4.eq(x, x);
}

// @inline
export function reduceStack(op: i32, target: usize, list: usize, bytes: usize): void {
  const count = operandsIn(list);
  for (let i: usize = 0; i < bytes; i += 16) {
    let present = i32x4.splat(0);
    let result = splat(op === OP_HIGHEST ? -Infinity : op === OP_LOWEST ? Infinity : 0);
    // Backwards, so that the first operand has the last word.
    for (let n = count; n > 0; n--) {
      const x = v128.load(operandRow(list, n - 1) + i);
      present = i32x4.sub(present, isPresent(x));
      if (op === OP_HIGHEST) result = f32x4.pmax(result, x);
      else if (op === OP_LOWEST) result = f32x4.pmin(result, x);
      else if (op === OP_MEAN) result = f32x4.add(result, v128.and(x, isPresent(x)));
      else if (op === OP_FIRST) result = v128.bitselect(x, result, isPresent(x));
    }
    if (op === OP_MEAN) result = f32x4.div(result, f32x4.convert_i32x4_s(present));
    if (op === OP_COUNT) v128.store(target + i, f32x4.convert_i32x4_s(present));
    else v128.store(target + i, v128.or(result, i32x4.eq(present, i32x4.splat(0))));
  }
}

// @inline
function exchangeAt(low: usize, high: usize, offset: usize): void {
  const a = v128.load(low + offset);
  const b = v128.load(high + offset);
  v128.store(low + offset, f32x4.pmin(a, b));
  v128.store(high + offset, f32x4.pmax(a, b));
}

/** The mean of the middle two of each pixel's first `present` sorted values. */
// @inline
function middleValue(sorted: usize, count: usize, present: v128): v128 {
  const below = i32x4.shr_s(i32x4.sub(present, i32x4.splat(1)), 1);
  const above = i32x4.shr_s(present, 1);
  let low = splat(NaN);
  let high = low;
  for (let n: usize = 0; n <= count >> 1; n++) {
    const x = v128.load(sorted + n * MEDIAN_RUN_BYTES);
    low = v128.bitselect(x, low, i32x4.eq(below, i32x4.splat(<i32>n)));
    high = v128.bitselect(x, high, i32x4.eq(above, i32x4.splat(<i32>n)));
  }
  return f32x4.mul(f32x4.add(low, high), splat(0.5));
}

/**
 * Sorts a run of pixels' values at a time, with nodata last, by a fixed series of exchanges. The table is their
 * number, then each one's two places. The memory holds a run for each operand.
 */
export function medianOfStack(target: usize, list: usize, bytes: usize): void {
  const count = operandsIn(list);
  const sorted = listMemory(list);
  const exchanges = sorted + count * MEDIAN_RUN_BYTES;
  const end = exchanges + <usize>load<f32>(listTable(list)) * 8;
  for (let start: usize = 0; start < bytes; start += MEDIAN_RUN_BYTES) {
    const run = min(<usize>MEDIAN_RUN_BYTES, bytes - start);
    for (let i: usize = 0; i < run; i += 16) v128.store(target + start + i, i32x4.splat(0));
    for (let n: usize = 0; n < count; n++) {
      const row = operandRow(list, n) + start;
      for (let i: usize = 0; i < run; i += 16) {
        const x = v128.load(row + i);
        v128.store(target + start + i, i32x4.sub(v128.load(target + start + i), isPresent(x)));
        v128.store(sorted + n * MEDIAN_RUN_BYTES + i, f32x4.pmin(splat(Infinity), x));
      }
    }
    for (let exchange = exchanges; exchange < end; exchange += 8) {
      const low = load<usize>(exchange);
      const high = load<usize>(exchange, 4);
      for (let i: usize = 0; i < run; i += 32) {
        exchangeAt(low, high, i);
        exchangeAt(low, high, i + 16);
      }
    }
    for (let i: usize = 0; i < run; i += 16)
      v128.store(target + start + i, middleValue(sorted + i, count, v128.load(target + start + i)));
  }
}

/** Turns the table's places into addresses, which follow the runs in the memory. */
export function prepareMedian(list: usize): void {
  const table = listTable(list);
  const sorted = listMemory(list);
  for (let n: usize = 0; n < <usize>load<f32>(table) * 2; n++)
    store<usize>(
      sorted + operandsIn(list) * MEDIAN_RUN_BYTES + n * 4,
      sorted + <usize>load<f32>(table + n * 4, 4) * MEDIAN_RUN_BYTES,
    );
}

/** The commonest value. Of several, the one that comes first. */
export function modeOfStack(target: usize, list: usize, bytes: usize): void {
  const count = operandsIn(list);
  for (let i: usize = 0; i < bytes; i += 16) {
    let best = splat(NaN);
    let most = i32x4.splat(0);
    for (let n: usize = 0; n < count; n++) {
      const x = v128.load(operandRow(list, n) + i);
      let votes = i32x4.splat(0);
      for (let other = n; other < count; other++)
        votes = i32x4.sub(votes, f32x4.eq(x, v128.load(operandRow(list, other) + i)));
      best = v128.bitselect(x, best, i32x4.gt_s(votes, most));
      most = i32x4.max_s(votes, most);
    }
    v128.store(target + i, best);
  }
}
