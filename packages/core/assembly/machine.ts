// Runs a compiled formula over a tile, one row at a time, so that its values stay in the first-level cache.
import { clamp, splat, taint, toInteger } from './lanes';
import {
  CONSTANT_BYTES,
  INSTRUCTION_WORDS,
  INT16_NODATA,
  OP_ABS,
  OP_ADD,
  OP_AT_MOST,
  OP_BIT_AND,
  OP_CLAMP,
  OP_DIVIDE,
  OP_EQUAL,
  OP_EXP,
  OP_FLOOR,
  OP_IN_SET,
  OP_LESS,
  OP_LN,
  OP_MAX,
  OP_MIN,
  OP_MULTIPLY,
  OP_REQUIRE,
  OP_SAMPLE,
  OP_SELECT,
  OP_SQRT,
  OP_STORE_FLOAT32,
  OP_STORE_INT16,
  OP_STORE_RGB,
  OP_SUBTRACT,
  OP_UNLESS_BITS,
  OP_WHERE_POSITIVE,
  TILE_SIZE,
} from './layout';
import { runOnList } from './list-operations';
import { apply, operandCount, testMembership } from './operations';
import { sampleRow } from './sample';

// A slot is three words: where its values are now, a mask for offsets from there (0 for a
// constant, which is thus read over and over), and its own buffer.
const OFFSET_MASK: usize = 4;
const OWN_BUFFER: usize = 8;

// @inline
function operand(instruction: usize, index: usize): usize {
  return load<usize>(instruction + 8 + index * 4);
}

// @inline
function valuesAt(slot: usize, offset: usize): usize {
  return load<usize>(slot) + (offset & load<usize>(slot, OFFSET_MASK));
}

// @inline
function ownBuffer(instruction: usize): usize {
  const slot = load<usize>(instruction, 4);
  const buffer = load<usize>(slot, OWN_BUFFER);
  store<usize>(slot, buffer);
  return buffer;
}

/** A load that is not used is not dropped either, since it might trap. So only the operation's own are made. */
// @inline
function applyAt(op: i32, x: usize, y: usize, z: usize, offset: usize): v128 {
  const a = v128.load(x + offset);
  const operands = operandCount(op);
  return apply(op, a, operands > 1 ? v128.load(y + offset) : a, operands > 2 ? v128.load(z + offset) : a);
}

// @inline
function map(op: i32, instruction: usize, bytes: usize): void {
  const a = load<usize>(operand(instruction, 0));
  const b = load<usize>(operand(instruction, 1));
  const c = load<usize>(operand(instruction, 2));
  const maskA = load<usize>(operand(instruction, 0), OFFSET_MASK);
  const maskB = load<usize>(operand(instruction, 1), OFFSET_MASK);
  const maskC = load<usize>(operand(instruction, 2), OFFSET_MASK);
  const target = ownBuffer(instruction);
  for (let i: usize = 0; i < bytes; i += CONSTANT_BYTES) {
    const x = a + (i & maskA);
    const y = b + (i & maskB);
    const z = c + (i & maskC);
    const to = target + i;
    v128.store(to, applyAt(op, x, y, z, 0));
    v128.store(to, applyAt(op, x, y, z, 16), 16);
    v128.store(to, applyAt(op, x, y, z, 32), 32);
    v128.store(to, applyAt(op, x, y, z, 48), 48);
  }
}

// @inline
function isValid(value: v128, keep: v128): v128 {
  return f32x4.gt(f32x4.add(keep, taint(value)), splat(0));
}

/** `output` is the tile's address, then floats: the range's two ends, the offset, and 1 / scale. */
function storeInt16(values: usize, keep: usize, output: usize, row: i32, bytes: usize): void {
  const target = load<usize>(output) + <usize>(row * TILE_SIZE * 2);
  const low = v128.load32_splat(output, 4);
  const high = v128.load32_splat(output, 8);
  const offset = v128.load32_splat(output, 12);
  const gain = v128.load32_splat(output, 16);
  const nodata = i16x8.splat(<i16>INT16_NODATA);
  for (let i: usize = 0; i < bytes; i += 32) {
    const x = valuesAt(values, i);
    const k = valuesAt(keep, i);
    const left = v128.load(x);
    const right = v128.load(x, 16);
    const stored = i16x8.narrow_i32x4_s(
      toInteger(f32x4.mul(f32x4.sub(clamp(left, low, high), offset), gain)),
      toInteger(f32x4.mul(f32x4.sub(clamp(right, low, high), offset), gain)),
    );
    const valid = i16x8.narrow_i32x4_s(isValid(left, v128.load(k)), isValid(right, v128.load(k, 16)));
    v128.store(target + (i >> 1), v128.bitselect(stored, nodata, valid));
  }
}

/** Writes one NaN for all nodata: processors differ in the NaNs that they make, and the files must not. */
function storeFloat32(values: usize, keep: usize, output: usize, row: i32, bytes: usize): void {
  const target = load<usize>(output) + <usize>(row * TILE_SIZE * 4);
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(valuesAt(values, i));
    v128.store(target + i, v128.bitselect(value, splat(NaN), isValid(value, v128.load(valuesAt(keep, i)))));
  }
}

function storeRgb(values: usize, keep: usize, output: usize, row: i32, bytes: usize): void {
  const target = load<usize>(output) + <usize>(row * TILE_SIZE * 4);
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(valuesAt(values, i));
    v128.store(target + i, v128.and(i32x4.trunc_sat_f32x4_s(value), isValid(value, v128.load(valuesAt(keep, i)))));
  }
}

function execute(instruction: usize, row: i32, bytes: usize): void {
  const op = load<i32>(instruction);
  const data = load<usize>(instruction, 20);
  if (op === OP_SAMPLE) {
    store<usize>(load<usize>(instruction, 4), sampleRow(data, row, ownBuffer(instruction), bytes));
  } else if (op === OP_ADD) map(OP_ADD, instruction, bytes);
  else if (op === OP_SUBTRACT) map(OP_SUBTRACT, instruction, bytes);
  else if (op === OP_MULTIPLY) map(OP_MULTIPLY, instruction, bytes);
  else if (op === OP_DIVIDE) map(OP_DIVIDE, instruction, bytes);
  else if (op === OP_STORE_INT16) storeInt16(operand(instruction, 0), operand(instruction, 1), data, row, bytes);
  else if (op === OP_STORE_FLOAT32) storeFloat32(operand(instruction, 0), operand(instruction, 1), data, row, bytes);
  else if (op === OP_WHERE_POSITIVE) map(OP_WHERE_POSITIVE, instruction, bytes);
  else if (op === OP_SELECT) map(OP_SELECT, instruction, bytes);
  else if (op === OP_CLAMP) map(OP_CLAMP, instruction, bytes);
  else if (op === OP_LESS) map(OP_LESS, instruction, bytes);
  else if (op === OP_AT_MOST) map(OP_AT_MOST, instruction, bytes);
  else if (op === OP_EQUAL) map(OP_EQUAL, instruction, bytes);
  else if (op === OP_IN_SET)
    testMembership(
      ownBuffer(instruction),
      load<usize>(operand(instruction, 0)),
      bytes,
      load<usize>(operand(instruction, 1)),
    );
  else if (op === OP_BIT_AND) map(OP_BIT_AND, instruction, bytes);
  else if (op === OP_UNLESS_BITS) map(OP_UNLESS_BITS, instruction, bytes);
  else if (op === OP_REQUIRE) map(OP_REQUIRE, instruction, bytes);
  else if (op === OP_MIN) map(OP_MIN, instruction, bytes);
  else if (op === OP_MAX) map(OP_MAX, instruction, bytes);
  else if (op === OP_ABS) map(OP_ABS, instruction, bytes);
  else if (op === OP_SQRT) map(OP_SQRT, instruction, bytes);
  else if (op === OP_LN) map(OP_LN, instruction, bytes);
  else if (op === OP_EXP) map(OP_EXP, instruction, bytes);
  else if (op === OP_FLOOR) map(OP_FLOOR, instruction, bytes);
  else if (op === OP_STORE_RGB) storeRgb(operand(instruction, 0), operand(instruction, 1), data, row, bytes);
  else store<usize>(load<usize>(instruction, 4), runOnList(op, ownBuffer(instruction), data, bytes));
}

/** Computes rows `firstRow` to `endRow` of a tile. Columns are rounded up to a whole turn of the loops. */
export function runProgram(program: usize, instructions: i32, columns: i32, firstRow: i32, endRow: i32): void {
  const bytes = <usize>((columns * 4 + CONSTANT_BYTES - 1) & -CONSTANT_BYTES);
  const end = program + <usize>(instructions * INSTRUCTION_WORDS * 4);
  for (let row = firstRow; row < endRow; row++) {
    for (let instruction = program; instruction < end; instruction += INSTRUCTION_WORDS * 4) {
      execute(instruction, row, bytes);
    }
  }
}
