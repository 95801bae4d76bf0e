// What a small neural network needs: weighted sums, tanh, and a test of its inputs' domain.
import { clamp, toInteger } from './lanes';
import { CELL_SLOTS } from './layout';
import { listMemory, listTable, operandRow, operandsIn } from './operand-list';

/** The table is the bias, then a weight for each operand. Eight sums at once share the cost of finding each operand. */
export function weightedSum(target: usize, list: usize, bytes: usize): void {
  const table = listTable(list);
  const count = operandsIn(list);
  for (let i: usize = 0; i < bytes; i += 128) {
    let a = v128.load32_splat(table);
    let b = a;
    let c = a;
    let d = a;
    let e = a;
    let f = a;
    let g = a;
    let h = a;
    for (let n: usize = 0; n < count; n++) {
      const weight = v128.load32_splat(table + n * 4, 4);
      const from = operandRow(list, n) + i;
      a = f32x4.add(a, f32x4.mul(weight, v128.load(from)));
      b = f32x4.add(b, f32x4.mul(weight, v128.load(from, 16)));
      c = f32x4.add(c, f32x4.mul(weight, v128.load(from, 32)));
      d = f32x4.add(d, f32x4.mul(weight, v128.load(from, 48)));
      e = f32x4.add(e, f32x4.mul(weight, v128.load(from, 64)));
      f = f32x4.add(f, f32x4.mul(weight, v128.load(from, 80)));
      g = f32x4.add(g, f32x4.mul(weight, v128.load(from, 96)));
      h = f32x4.add(h, f32x4.mul(weight, v128.load(from, 112)));
    }
    v128.store(target + i, a);
    v128.store(target + i, b, 16);
    v128.store(target + i, c, 32);
    v128.store(target + i, d, 48);
    v128.store(target + i, e, 64);
    v128.store(target + i, f, 80);
    v128.store(target + i, g, 96);
    v128.store(target + i, h, 112);
  }
}

/**
 * The ratio of two polynomials in x² that is nearest to tanh x / x, fitted to 1e-7: the bounds past which tanh is 1 to six
 * digits, then the coefficients. Loading them is quicker than building constants.
 */
const TANH: usize = memory.data<f32>([
  -7.5, 7.5, 45.3792611, 11359.0133, 490844.469, 3783603.22, 930.632344, 90896.1883, 1752043.76,
]);

// @inline
function step(sum: v128, x2: v128, coefficient: usize): v128 {
  return f32x4.add(f32x4.mul(sum, x2), v128.load32_splat(TANH + coefficient * 4));
}

// @inline
function tanh(unbounded: v128): v128 {
  const x = clamp(unbounded, v128.load32_splat(TANH), v128.load32_splat(TANH, 4));
  const x2 = f32x4.mul(x, x);
  const above = step(step(step(v128.load32_splat(TANH, 8), x2, 3), x2, 4), x2, 5);
  const below = step(step(step(f32x4.add(x2, v128.load32_splat(TANH, 24)), x2, 7), x2, 8), x2, 5);
  return f32x4.div(f32x4.mul(above, x), below);
}

export function tanhOfRow(target: usize, source: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 32) {
    const left = tanh(v128.load(source + i));
    const right = tanh(v128.load(source + i, 16));
    v128.store(target + i, left);
    v128.store(target + i, right, 16);
  }
}

/** Where a key is, or would go, in a hash table of CELL_SLOTS words. 0 is an empty slot. */
// @inline
function hashSlot(cells: usize, key: u32): usize {
  // Fibonacci hashing: the top bits of the key times 2³² / φ. A collision takes the next slot.
  let index = (key * 0x9e3779b1) >>> <u32>(32 - ctz(CELL_SLOTS));
  while (load<u32>(cells + index * 4) !== key && load<u32>(cells + index * 4) !== 0)
    index = (index + 1) & (CELL_SLOTS - 1);
  return cells + index * 4;
}

/** Two whole numbers under 2¹⁵, since one float could not hold a whole key. The top bit keeps a key from being 0. */
// @inline
function cellKeys(first: v128, second: v128): v128 {
  return v128.or(v128.or(i32x4.shl(toInteger(first), 16), toInteger(second)), i32x4.splat(1 << 31));
}

/** Hashes the table's pairs, which follow their count, into the instruction's memory. */
export function prepareCells(list: usize): void {
  const table = listTable(list);
  memory.fill(listMemory(list), 0, CELL_SLOTS * 4);
  for (let n = 0, pair = table + 4; n < <i32>load<f32>(table); n++, pair += 8) {
    const key = i32x4.extract_lane(cellKeys(v128.load32_splat(pair), v128.load32_splat(pair, 4)), 0);
    store<u32>(hashSlot(listMemory(list), key), key);
  }
}

/** 1 where the two operands are one of the table's pairs. */
export function testCells(target: usize, list: usize, bytes: usize): void {
  const first = operandRow(list, 0);
  const second = operandRow(list, 1);
  const cells = listMemory(list);
  for (let i: usize = 0; i < bytes; i += 16)
    v128.store(target + i, cellKeys(v128.load(first + i), v128.load(second + i)));
  for (let i: usize = 0; i < bytes; i += 4) {
    const taint = (load<f32>(first + i) + load<f32>(second + i)) * 0;
    store<f32>(target + i, <f32>(<i32>(load<u32>(hashSlot(cells, load<u32>(target + i))) !== 0)) + taint);
  }
}
