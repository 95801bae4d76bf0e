// The strongest period of an evenly spaced series, by Burg's maximum-entropy spectrum.
import { splat, total } from '../lanes';
import { SPECTRUM_POINTS } from '../layout';
import { float, setFloat } from './observations';

const MOST_COEFFICIENTS = 48;
const ARRAY_BYTES = (SPECTRUM_POINTS + 8) * 4;

const forward: usize = memory.data(ARRAY_BYTES, 16);
const backward: usize = memory.data(ARRAY_BYTES, 16);
const coefficients: usize = memory.data(ARRAY_BYTES, 16);
/** The inverse of the spectrum, at frequencies from 0 up to half a cycle a step. */
const inverse: usize = memory.data(ARRAY_BYTES, 16);
const cosines: usize = memory.data(ARRAY_BYTES, 16);
export const evenSeries: usize = memory.data(ARRAY_BYTES, 16);

export function prepareSpectrum(): void {
  for (let i = 0; i < SPECTRUM_POINTS; i++) setFloat(cosines, i, <f32>Math.cos((Math.PI * i) / SPECTRUM_POINTS));
}

/** Fits the filter that best predicts the series both ways, and gives its order. */
function fitFilter(length: i32): i32 {
  memory.copy(forward, evenSeries, length * 4);
  memory.copy(backward, evenSeries, length * 4);
  setFloat(coefficients, 0, 1);
  let start: f32 = 0;
  let order = 0;
  while (order < min(MOST_COEFFICIENTS, length / 3)) {
    // The errors that remain are these many. Zeros after them let the loops run on in whole vectors.
    const bytes = <usize>(length - order - 1) * 4;
    const ahead = forward + <usize>(order + 1) * 4;
    v128.store(ahead + bytes, splat(0));
    v128.store(backward + bytes, splat(0));
    let products = splat(0);
    let squares = splat(0);
    for (let i: usize = 0; i < bytes; i += 16) {
      const f = v128.load(ahead + i);
      const b = v128.load(backward + i);
      products = f32x4.add(products, f32x4.mul(f, b));
      squares = f32x4.add(squares, f32x4.add(f32x4.mul(f, f), f32x4.mul(b, b)));
    }
    if (order === 0) start = total(squares);
    // Past this, the filter would only fit the rounding.
    if (total(squares) <= start * 1e-6) break;

    const reflection: f32 = (<f32>-2 * total(products)) / total(squares);
    for (let i: usize = 0; i < bytes; i += 16) {
      const f = v128.load(ahead + i);
      const b = v128.load(backward + i);
      v128.store(ahead + i, f32x4.add(f, f32x4.mul(splat(reflection), b)));
      v128.store(backward + i, f32x4.add(b, f32x4.mul(splat(reflection), f)));
    }
    // Levinson's recursion, in place from both ends.
    setFloat(coefficients, ++order, 0);
    for (let low = 0, high = order; low <= high; low++, high--) {
      const a = float(coefficients, low);
      const b = float(coefficients, high);
      setFloat(coefficients, low, a + reflection * b);
      setFloat(coefficients, high, b + reflection * a);
    }
  }
  return order;
}

/** The squared size of a sequence's Fourier transform at four frequencies, by Goertzel's recurrence. */
// @inline
function power(sequence: usize, length: i32, cosine: v128): v128 {
  const twice = f32x4.add(cosine, cosine);
  let last = splat(0);
  let before = splat(0);
  for (let i = 0; i < length; i++) {
    const next = f32x4.add(f32x4.sub(v128.load32_splat(sequence + <usize>i * 4), before), f32x4.mul(twice, last));
    before = last;
    last = next;
  }
  const real = f32x4.sub(last, f32x4.mul(cosine, before));
  const sineSquared = f32x4.sub(splat(1), f32x4.mul(cosine, cosine));
  return f32x4.add(f32x4.mul(real, real), f32x4.mul(f32x4.mul(before, before), sineSquared));
}

// @inline
function strengthAt(length: i32, frequency: i32): f32 {
  return f32x4.extract_lane(power(evenSeries, length, splat(float(cosines, frequency))), 0);
}

/**
 * In steps, and no longer than the series. The spectrum finds the cycles, but its peaks' heights mean little and
 * gaps move them. So the one is chosen at which the series itself has the most power, and moved to that power's top.
 */
export function strongestPeriod(length: i32): f32 {
  const order = fitFilter(length);
  for (let i: usize = 0; i < <usize>SPECTRUM_POINTS * 4; i += 16)
    v128.store(inverse + i, power(coefficients, order + 1, v128.load(cosines + i)));

  // Frequency i has a period of 2 × SPECTRUM_POINTS / i steps.
  const lowest = max(1, (2 * SPECTRUM_POINTS) / length);
  let best = 0;
  let strongest: f32 = 0;
  for (let i = lowest; i < SPECTRUM_POINTS - 1; i++) {
    if (float(inverse, i - 1) <= float(inverse, i) || float(inverse, i + 1) < float(inverse, i)) continue;
    const strength = strengthAt(length, i);
    if (strength <= strongest) continue;
    strongest = strength;
    best = i;
  }
  if (best === 0) return NaN;

  while (best > lowest && strengthAt(length, best - 1) > strengthAt(length, best)) best--;
  while (best < SPECTRUM_POINTS - 2 && strengthAt(length, best + 1) > strengthAt(length, best)) best++;
  // The top of the parabola through the best frequency and its two neighbours.
  const left = max<f32>(0, strengthAt(length, best) - strengthAt(length, best - 1));
  const right = max<f32>(0, strengthAt(length, best) - strengthAt(length, best + 1));
  return (<f32>SPECTRUM_POINTS * 2) / (<f32>best + (left - right) / (2 * (left + right)));
}
