// Arithmetic on four floats at once. NaN stands for nodata, and every function here keeps it.

// @inline
export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

/** 0 where `x` is finite, NaN elsewhere. */
// @inline
export function taint(x: v128): v128 {
  return f32x4.sub(x, x);
}

/** `pmin` and `pmax` return their first operand when either is NaN. */
// @inline
export function clamp(x: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(f32x4.pmax(x, low), high);
}

/** Nearest integer, for |x| < 2²². Adding 1.5 × 2²³ leaves it in the mantissa, which is cheaper than a conversion. */
// @inline
export function toInteger(x: v128): v128 {
  const magic = splat(12582912);
  return i32x4.sub(f32x4.add(x, magic), magic);
}

/** Builds the float from its bits: the exponent has a bias of 127, above 23 bits of fraction. */
// @inline
function powerOfTwo(exponent: v128): v128 {
  return i32x4.shl(i32x4.add(exponent, i32x4.splat(127)), 23);
}

// @inline
export function horner(sum: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, x), splat(coefficient));
}

/** x = m × 2ᵉ with m near 1, and ln m = 2 atanh((m - 1) / (m + 1)), by its series. */
// @inline
export function ln(x: v128): v128 {
  // On the floats' bits, so that m lies from √½ to √2.
  const exponent = i32x4.shr_s(i32x4.sub(x, splat(<f32>Math.SQRT1_2)), 23);
  const m = i32x4.sub(x, i32x4.shl(exponent, 23));
  const s = f32x4.div(f32x4.sub(m, splat(1)), f32x4.add(m, splat(1)));
  const s2 = f32x4.mul(s, s);
  let series = horner(splat(2.0 / 9), s2, 2.0 / 7);
  series = horner(series, s2, 2.0 / 5);
  series = horner(series, s2, 2.0 / 3);
  series = horner(series, s2, 2);
  const whole = f32x4.mul(f32x4.convert_i32x4_s(exponent), splat(<f32>Math.LN2));
  const result = f32x4.add(f32x4.mul(series, s), whole);

  const ordinary = v128.and(f32x4.ge(x, splat(f32.MIN_NORMAL_VALUE)), f32x4.le(x, splat(f32.MAX_VALUE)));
  if (i32x4.all_true(ordinary)) return result;
  // The square root is NaN for negatives and NaN, and infinite for infinity, just as the logarithm is.
  const isZero = f32x4.lt(f32x4.abs(x), splat(f32.MIN_NORMAL_VALUE));
  return v128.bitselect(result, v128.bitselect(splat(-Infinity), f32x4.sqrt(x), isZero), ordinary);
}

/** eˣ = 2ⁿ × eʳ with |r| ≤ ln 2 / 2, and eʳ by its series. */
// @inline
export function exp(unbounded: v128): v128 {
  // Past these, a float's eˣ is 0 or infinite.
  const x = clamp(unbounded, splat(-104), splat(89));
  const n = toInteger(f32x4.mul(x, splat(<f32>Math.LOG2E)));
  const steps = f32x4.convert_i32x4_s(n);
  // ln 2 in two parts, so that the first product is exact.
  const r = f32x4.add(f32x4.sub(x, f32x4.mul(steps, splat(0.693359375))), f32x4.mul(steps, splat(2.1219444e-4)));
  let series = horner(splat(1.0 / 5040), r, 1.0 / 720);
  series = horner(series, r, 1.0 / 120);
  series = horner(series, r, 1.0 / 24);
  series = horner(series, r, 1.0 / 6);
  series = horner(series, r, 0.5);
  series = horner(series, r, 1);
  series = horner(series, r, 1);
  // In two halves, because 2ⁿ alone may be out of range when the result is not.
  const half = i32x4.shr_s(n, 1);
  return f32x4.mul(f32x4.mul(series, powerOfTwo(half)), powerOfTwo(i32x4.sub(n, half)));
}

// @inline
export function total(x: v128): f32 {
  return f32x4.extract_lane(x, 0) + f32x4.extract_lane(x, 1) + (f32x4.extract_lane(x, 2) + f32x4.extract_lane(x, 3));
}
