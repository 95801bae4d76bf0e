// Statistics of each pixel across any number of operands. They pass over nodata, and give it only if all are.
import { splat } from './lanes';
import { OP_COUNT, OP_FIRST, OP_HIGHEST, OP_LOWEST, OP_MEAN } from './layout';
import { memoryOf, operandsIn, rowOf, tableOf } from './operand-list';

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
      const x = v128.load(rowOf(list, n - 1) + i);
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

/**
 * Sorts four pixels' values at a time, with nodata last, by a fixed series of exchanges. The table is their
 * number, then each one's two places. The memory holds a vector for each operand.
 */
export function medianOfStack(target: usize, list: usize, bytes: usize): void {
  const count = operandsIn(list);
  const sorted = memoryOf(list);
  const exchanges = sorted + count * 16;
  const end = exchanges + <usize>load<f32>(tableOf(list)) * 8;
  for (let i: usize = 0; i < bytes; i += 16) {
    let present = i32x4.splat(0);
    for (let n: usize = 0; n < count; n++) {
      const x = v128.load(rowOf(list, n) + i);
      present = i32x4.sub(present, isPresent(x));
      v128.store(sorted + n * 16, f32x4.pmin(splat(Infinity), x));
    }
    for (let exchange = exchanges; exchange < end; exchange += 8) {
      const low = load<usize>(exchange);
      const high = load<usize>(exchange, 4);
      const a = v128.load(low);
      const b = v128.load(high);
      v128.store(low, f32x4.pmin(a, b));
      v128.store(high, f32x4.pmax(a, b));
    }
    v128.store(target + i, present);
    for (let lane: usize = 0; lane < 16; lane += 4) {
      const valid = load<usize>(target + i + lane);
      const below = load<f32>(sorted + ((max(valid, 1) - 1) >> 1) * 16 + lane);
      store<f32>(target + i + lane, valid > 0 ? (below + load<f32>(sorted + (valid >> 1) * 16 + lane)) * 0.5 : NaN);
    }
  }
}

/** Turns the table's places into addresses, which follow the vectors in the memory. */
export function prepareMedian(list: usize): void {
  const table = tableOf(list);
  const sorted = memoryOf(list);
  for (let n: usize = 0; n < <usize>load<f32>(table) * 2; n++)
    store<usize>(sorted + operandsIn(list) * 16 + n * 4, sorted + <usize>load<f32>(table + n * 4, 4) * 16);
}

/** The commonest value. Of several, the one that comes first. */
export function modeOfStack(target: usize, list: usize, bytes: usize): void {
  const count = operandsIn(list);
  for (let i: usize = 0; i < bytes; i += 16) {
    let best = splat(NaN);
    let most = i32x4.splat(0);
    for (let n: usize = 0; n < count; n++) {
      const x = v128.load(rowOf(list, n) + i);
      let votes = i32x4.splat(0);
      for (let other = n; other < count; other++)
        votes = i32x4.sub(votes, f32x4.eq(x, v128.load(rowOf(list, other) + i)));
      best = v128.bitselect(x, best, i32x4.gt_s(votes, most));
      most = i32x4.max_s(votes, most);
    }
    v128.store(target + i, best);
  }
}
