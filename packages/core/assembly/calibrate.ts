// Turns stored samples into physical values, with NaN for fill and for values out of range.
import { splat } from './lanes';
import {
  SAMPLE_FLOAT32,
  SAMPLE_INT8,
  SAMPLE_INT16,
  SAMPLE_INT32,
  SAMPLE_UINT8,
  SAMPLE_UINT16,
  SAMPLE_UINT32,
} from './layout';

function loadSample(at: usize, type: i32): f32 {
  if (type === SAMPLE_UINT8) return <f32>load<u8>(at);
  if (type === SAMPLE_INT8) return <f32>load<i8>(at);
  if (type === SAMPLE_UINT16) return <f32>load<u16>(at);
  if (type === SAMPLE_INT16) return <f32>load<i16>(at);
  if (type === SAMPLE_UINT32) return <f32>load<u32>(at);
  if (type === SAMPLE_INT32) return <f32>load<i32>(at);
  return type === SAMPLE_FLOAT32 ? load<f32>(at) : <f32>load<f64>(at);
}

// @inline
function loadFour(at: usize, type: i32): v128 {
  if (type === SAMPLE_UINT16) return f32x4.convert_i32x4_s(v128.load16x4_u(at));
  if (type === SAMPLE_INT16) return f32x4.convert_i32x4_s(v128.load16x4_s(at));
  if (type === SAMPLE_UINT8) return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(at)));
  return v128.load(at);
}

/**
 * `calibration` is eight floats: two fill values, the least and greatest valid sample, then
 * shift, scale, rest and floor, for max((sample + shift) × scale + rest, floor).
 */
// @inline
function calibrateRun(target: usize, source: usize, count: usize, type: i32, step: usize, calibration: usize): void {
  const fill = v128.load32_splat(calibration);
  const otherFill = v128.load32_splat(calibration, 4);
  const least = v128.load32_splat(calibration, 8);
  const greatest = v128.load32_splat(calibration, 12);
  const shift = v128.load32_splat(calibration, 16);
  const scale = v128.load32_splat(calibration, 20);
  const rest = v128.load32_splat(calibration, 24);
  const floor = v128.load32_splat(calibration, 28);
  for (let to = target, from = source, end = target + count * 4; to < end; to += 16, from += step * 4) {
    const x = loadFour(from, type);
    const isFill = v128.or(f32x4.eq(x, fill), f32x4.eq(x, otherFill));
    const invalid = v128.or(isFill, v128.or(f32x4.lt(x, least), f32x4.gt(x, greatest)));
    const value = f32x4.pmax(f32x4.add(f32x4.mul(f32x4.add(x, shift), scale), rest), floor);
    // A true comparison has all bits set, which is a NaN.
    v128.store(to, v128.or(value, invalid));
  }
}

const lastSamples: usize = memory.data(16, 16);

export function calibrateRows(
  target: usize,
  targetRowBytes: usize,
  source: usize,
  sourceRowBytes: usize,
  columns: usize,
  rows: i32,
  type: i32,
  pixelBytes: usize,
  calibration: usize,
): void {
  const whole = columns & ~3;
  for (let n = 0, to = target, from = source; n < rows; n++, to += targetRowBytes, from += sourceRowBytes) {
    if (type === SAMPLE_UINT16 && pixelBytes === 2) calibrateRun(to, from, whole, SAMPLE_UINT16, 2, calibration);
    else if (type === SAMPLE_INT16 && pixelBytes === 2) calibrateRun(to, from, whole, SAMPLE_INT16, 2, calibration);
    else if (type === SAMPLE_UINT8 && pixelBytes === 1) calibrateRun(to, from, whole, SAMPLE_UINT8, 1, calibration);
    else {
      for (let i: usize = 0; i < whole; i++) store<f32>(to + i * 4, loadSample(from + i * pixelBytes, type));
      calibrateRun(to, to, whole, SAMPLE_FLOAT32, 4, calibration);
    }

    // The last few go through a buffer of their own, so that nothing beside the rectangle is written.
    for (let i = whole; i < columns; i++) {
      v128.store(lastSamples, splat(loadSample(from + i * pixelBytes, type)));
      calibrateRun(lastSamples, lastSamples, 4, SAMPLE_FLOAT32, 4, calibration);
      store<u32>(to + i * 4, load<u32>(lastSamples));
    }
  }
}
