// How far one image lies from another, by phase correlation.
import { at, range } from '@verdigrid/core/arrays';
import type { Point } from '@verdigrid/core/geo/polygons';
import Fft from 'fft.js';
import { CannotFitError } from '../calibration/fit.ts';

const LARGEST_WINDOW = 256;
const SMALLEST_WINDOW = 16;
/** In cycles a pixel. Above it, aliasing spoils the phase. */
const HIGHEST_FREQUENCY = 0.2;
/** Times the height of the correlation's noise. */
const LEAST_PEAK = 6;

/** NaN is nodata. */
export interface Image {
  width: number;
  height: number;
  values: Float32Array;
}

/** In place, on real and imaginary parts in turn. */
function transform(data: Float64Array, side: number, direction: 'transform' | 'inverseTransform'): void {
  const fft = new Fft(side);
  const [line, result] = [new Float64Array(2 * side), new Float64Array(2 * side)];
  for (const [along, between] of [
    [1, side],
    [side, 1],
  ] as const) {
    for (let n = 0; n < side; n++) {
      const place = (i: number): number => 2 * (n * between + (i >> 1) * along) + (i % 2);
      for (let i = 0; i < 2 * side; i++) line[i] = at(data, place(i));
      fft[direction](result, line);
      for (let i = 0; i < 2 * side; i++) data[place(i)] = at(result, i);
    }
  }
}

/** The places of the square in which the two images share the most pixels. */
function bestWindow(a: Image, b: Image, side: number): number[] {
  const starts = (length: number): number[] =>
    range(0, Math.ceil((2 * length) / side)).map((n) => Math.min((n * side) / 2, length - side));
  const places = range(0, side * side).map((i) => Math.floor(i / side) * a.width + (i % side));
  const shared = (corner: number): number =>
    places.filter((place) => !Number.isNaN(at(a.values, corner + place) + at(b.values, corner + place))).length;
  const corners = starts(a.height).flatMap((top) => starts(a.width).map((left) => top * a.width + left));
  const best = at(
    corners.map((corner) => ({ corner, count: shared(corner) })).sort((x, y) => y.count - x.count),
    0,
  );
  return places.map((place) => best.corner + place);
}

/**
 * Of differences between neighbours, across as the real part and down as the imaginary. These can be 0 at a gap
 * without making an edge there, which both images would share and which would hold the shift at 0.
 */
function windowSpectrum({ values, width }: Image, places: readonly number[], side: number): Float64Array {
  // A Hann window, since the transform would take the square's edges for detail.
  const taper = (i: number): number => Math.sin((Math.PI * i) / (side - 1)) ** 2;
  const data = new Float64Array(2 * side * side);
  for (const [i, place] of places.entries()) {
    const weight = taper(i % side) * taper(Math.floor(i / side));
    for (const [part, step] of [1, width].entries())
      data[2 * i + part] = weight * ((values[place + step] ?? Number.NaN) - at(values, place)) || 0;
  }
  transform(data, side, 'transform');
  return data;
}

/** In pixels: what `other` shows at a place, `reference` shows that much further right and down. */
export function findShift(reference: Image, other: Image): Point {
  const side = 2 ** Math.floor(Math.log2(Math.min(LARGEST_WINDOW, reference.width, reference.height)));
  if (side < SMALLEST_WINDOW) throw new CannotFitError(`it needs at least ${SMALLEST_WINDOW} pixels each way`);
  const places = bestWindow(reference, other, side);
  const [a, b] = [windowSpectrum(reference, places, side), windowSpectrum(other, places, side)];
  const signed = (index: number): number => (index < side / 2 ? index : index - side);
  // The cross-power spectrum, a × conj(b). u and v are in cycles a pixel.
  const waves = range(0, side * side).map((i) => {
    const [ar, ai, br, bi] = [at(a, 2 * i), at(a, 2 * i + 1), at(b, 2 * i), at(b, 2 * i + 1)];
    const [real, imaginary] = [ar * br + ai * bi, ai * br - ar * bi];
    return {
      u: signed(i % side) / side,
      v: signed(Math.floor(i / side)) / side,
      phase: Math.atan2(imaginary, real),
      power: Math.hypot(real, imaginary),
    };
  });

  const correlation = Float64Array.from(
    waves.flatMap(({ phase, power }) => (power > 0 ? [Math.cos(phase), Math.sin(phase)] : [0, 0])),
  );
  transform(correlation, side, 'inverseTransform');
  const peak = range(0, side * side).reduce((best, i) =>
    at(correlation, 2 * i) > at(correlation, 2 * best) ? i : best,
  );
  // Between unrelated images, the correlation's noise is about 1 / side high.
  if (at(correlation, 2 * peak) * side < LEAST_PEAK)
    throw new CannotFitError('the passes have too little detail in common to be matched');

  // The rest of the shift is the slope of the phase. Each round gives less weight to the waves that stray from it.
  let [x, y] = [signed(peak % side), signed(Math.floor(peak / side))];
  const low = waves.filter(({ u, v }) => Math.hypot(u, v) <= HIGHEST_FREQUENCY);
  for (let round = 0; round < 4; round++) {
    let [uu, uv, vv, ur, vr] = [0, 0, 0, 0, 0];
    for (const { u, v, phase, power } of low) {
      const turns = -phase / (2 * Math.PI) - u * x - v * y;
      const rest = turns - Math.round(turns);
      const weight = power / (1 + (round * 10 * rest) ** 2);
      [uu, uv, vv, ur, vr] = [
        uu + weight * u * u,
        uv + weight * u * v,
        vv + weight * v * v,
        ur + weight * u * rest,
        vr + weight * v * rest,
      ];
    }
    [x, y] = [x + (ur * vv - vr * uv) / (uu * vv - uv * uv), y + (vr * uu - ur * uv) / (uu * vv - uv * uv)];
  }
  return [x, y];
}
