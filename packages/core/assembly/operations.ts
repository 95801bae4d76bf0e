import { clamp, exp, horner, ln, splat, taint, toInteger } from './lanes';
import {
  OP_ABS,
  OP_ADD,
  OP_AT_MOST,
  OP_BIT_AND,
  OP_CLAMP,
  OP_DIVIDE,
  OP_EQUAL,
  OP_EXP,
  OP_FLOOR,
  OP_LESS,
  OP_LN,
  OP_MAX,
  OP_MIN,
  OP_MULTIPLY,
  OP_REQUIRE,
  OP_SELECT,
  OP_SQRT,
  OP_SUBTRACT,
  OP_UNLESS_BITS,
  OP_WHERE_POSITIVE,
} from './layout';

/** All bits set, which is itself a NaN, where `x` is NaN. */
// @inline
function isMissing(x: v128): v128 {
  return f32x4.ne(x, x);
}

/** 1 or 0 for a comparison of `a` and `b`, and nodata if either is. */
// @inline
function truth(holds: v128, a: v128, b: v128): v128 {
  return v128.or(v128.and(holds, splat(1)), v128.or(isMissing(a), isMissing(b)));
}

// @inline
function isZero(integers: v128): v128 {
  return i32x4.eq(integers, i32x4.splat(0));
}

// @inline
export function operandCount(op: i32): i32 {
  if (op === OP_ABS || op === OP_SQRT || op === OP_LN || op === OP_EXP || op === OP_FLOOR) return 1;
  return op === OP_SELECT || op === OP_CLAMP || op === OP_UNLESS_BITS || op === OP_WHERE_POSITIVE ? 3 : 2;
}

/** `op` is a constant at every call, so each inlined copy keeps one branch. */
// @inline
export function apply(op: i32, a: v128, b: v128, c: v128): v128 {
  if (op === OP_ADD) return f32x4.add(a, b);
  if (op === OP_SUBTRACT) return f32x4.sub(a, b);
  if (op === OP_MULTIPLY) return f32x4.mul(a, b);
  if (op === OP_DIVIDE) return f32x4.div(a, b);
  if (op === OP_MIN) return v128.or(f32x4.pmin(a, b), isMissing(b));
  if (op === OP_MAX) return v128.or(f32x4.pmax(a, b), isMissing(b));
  if (op === OP_LESS) return truth(f32x4.lt(a, b), a, b);
  if (op === OP_AT_MOST) return truth(f32x4.le(a, b), a, b);
  if (op === OP_EQUAL) return truth(f32x4.eq(a, b), a, b);
  if (op === OP_ABS) return f32x4.abs(a);
  if (op === OP_SQRT) return f32x4.sqrt(a);
  if (op === OP_LN) return ln(a);
  if (op === OP_EXP) return exp(a);
  if (op === OP_FLOOR) return f32x4.floor(a);
  if (op === OP_SELECT) return v128.or(v128.bitselect(b, c, f32x4.ne(a, splat(0))), isMissing(a));
  // Infinity is nodata, not the top of the range.
  if (op === OP_CLAMP) return f32x4.add(clamp(a, b, c), taint(a));
  if (op === OP_REQUIRE) return v128.or(a, isMissing(b));
  if (op === OP_WHERE_POSITIVE) return v128.or(a, v128.or(f32x4.le(b, splat(0)), f32x4.le(c, splat(0))));
  if (op === OP_BIT_AND) return v128.or(f32x4.convert_i32x4_s(v128.and(toInteger(a), toInteger(b))), isMissing(a));
  if (op === OP_UNLESS_BITS) {
    return v128.or(v128.or(a, isMissing(b)), v128.not(isZero(v128.and(toInteger(b), toInteger(c)))));
  }
  return unreachable();
}

/**
 * A piecewise cubic, as the sum of what each piece adds over its own stretch of x.
 * `curve` holds floats: the number of pieces and y at the first knot; then, for each piece, its
 * knot, the limits of x - knot, and the coefficients of the cube, the square and the line.
 */
export function evaluateCurve(target: usize, source: usize, bytes: usize, curve: usize): void {
  const pieces = <i32>load<f32>(curve);
  const start = v128.load32_splat(curve, 4);
  for (let i: usize = 0; i < bytes; i += 16) v128.store(target + i, start);

  for (let n = 0, piece = curve + 8; n < pieces; n++, piece += 24) {
    const knot = v128.load32_splat(piece);
    const low = v128.load32_splat(piece, 4);
    const high = v128.load32_splat(piece, 8);
    const cube = v128.load32_splat(piece, 12);
    const square = load<f32>(piece, 16);
    const line = load<f32>(piece, 20);
    for (let i: usize = 0; i < bytes; i += 16) {
      const t = clamp(f32x4.sub(v128.load(source + i), knot), low, high);
      const rise = f32x4.mul(horner(horner(cube, t, square), t, line), t);
      v128.store(target + i, f32x4.add(v128.load(target + i), rise));
    }
  }
}

// @inline
function isMember(classes: v128, set: v128): v128 {
  return i16x8.eq(v128.and(set, classes), classes);
}

/** 1 where a value is one of the classes 0 to 15 whose bits are set in the float at `members`. */
export function testMembership(target: usize, source: usize, bytes: usize, members: usize): void {
  const bits = i16x8.splat(<i16>(<i32>load<f32>(members)));
  const table = i8x16.narrow_i16x8_s(
    isMember(i16x8(1, 2, 4, 8, 16, 32, 64, 128), bits),
    isMember(i16x8(256, 512, 1024, 2048, 4096, 8192, 16384, -32768), bits),
  );
  // 1.5 × 2²³, as in `toInteger`.
  const magic = splat(12582912);
  const one = splat(1);
  const classBits = i32x4.splat(15);
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(source + i);
    // The class is the low four bits of the rounded value, and counts only if it gives that value back.
    const index = v128.and(f32x4.add(x, magic), classBits);
    const found = i32x4.shr_s(i32x4.shl(i8x16.swizzle(table, index), 24), 31);
    const holds = v128.and(found, f32x4.eq(f32x4.convert_i32x4_s(index), x));
    v128.store(target + i, v128.or(v128.and(holds, one), isMissing(x)));
  }
}
