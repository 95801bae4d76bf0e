import { clamp, exp, horner, ln, powerOfTwo, splat, taint, toInteger } from './lanes';
import {
  OP_ABS,
  OP_ADD,
  OP_AT_MOST,
  OP_BIT_AND,
  OP_CLAMP,
  OP_DIVIDE,
  OP_EQUAL,
  OP_EXP,
  OP_IN_SET,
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

/** Whether bit `x` of `members` is set. A float's exponent stands in for the per-lane shift that WebAssembly lacks. */
// @inline
function isInSet(x: v128, members: v128): v128 {
  const bit = toInteger(powerOfTwo(toInteger(clamp(x, splat(-2), splat(21)))));
  return v128.andnot(f32x4.eq(x, f32x4.nearest(x)), isZero(v128.and(bit, toInteger(members))));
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
  if (op === OP_SELECT) return v128.or(v128.bitselect(b, c, f32x4.ne(a, splat(0))), isMissing(a));
  // Infinity is nodata, not the top of the range.
  if (op === OP_CLAMP) return f32x4.add(clamp(a, b, c), taint(a));
  if (op === OP_REQUIRE) return v128.or(a, isMissing(b));
  if (op === OP_BIT_AND) return v128.or(f32x4.convert_i32x4_s(v128.and(toInteger(a), toInteger(b))), isMissing(a));
  if (op === OP_IN_SET) return v128.or(v128.and(isInSet(a, b), splat(1)), isMissing(a));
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
