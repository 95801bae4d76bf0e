// The finer image of which each shifted one is a block average, by regularised least squares in a sliding window.
import { at, dot, range } from '@verdigrid/core/arrays';
import { fullRect, grow, intersect, pixelCount, type Rect } from '@verdigrid/core/geo/grid';
import type { Point } from '@verdigrid/core/geo/polygons';
import type { Image } from './shift.ts';

/** In coarse pixels. */
const WINDOW = 96;
const MARGIN = 8;
const ITERATIONS = 25;
/** The weight of differences between neighbours, against that of one image. */
const SMOOTHNESS = 0.004;

export interface ShiftedImage extends Image {
  shift: Point;
}

/** One image's pixels that lie within a window. Each is a weighted sum of fine ones, at the same steps from its corner. */
interface Equations {
  corners: Int32Array;
  values: Float64Array;
  steps: Int32Array;
  weights: Float64Array;
}

function pixelEquations({ values, width, height, shift }: ShiftedImage, window: Rect, factor: number): Equations {
  const [across, down] = [(window.right - window.left) * factor, (window.bottom - window.top) * factor];
  const [dx, dy] = [Math.floor(shift[0] * factor), Math.floor(shift[1] * factor)];
  // Along one axis, a shifted coarse pixel covers factor + 1 fine ones, the first and last of them in part.
  const shares = (part: number): number[] =>
    range(0, factor + 1).map((i) => (i === 0 ? 1 - part : i === factor ? part : 1) / factor);
  const taps = shares(shift[1] * factor - dy).flatMap((ofRow, y) =>
    shares(shift[0] * factor - dx).map((ofColumn, x) => ({ step: y * across + x, weight: ofRow * ofColumn })),
  );
  const [corners, seen] = [[] as number[], [] as number[]];
  const near = intersect(fullRect({ width, height }), grow(window, Math.ceil(Math.hypot(...shift))));
  for (let row = near.top; row < near.bottom; row++) {
    for (let column = near.left; column < near.right; column++) {
      const [x, y, value] = [
        (column - window.left) * factor + dx,
        (row - window.top) * factor + dy,
        at(values, row * width + column),
      ];
      if (Number.isNaN(value) || x < 0 || y < 0 || x + factor >= across || y + factor >= down) continue;
      corners.push(y * across + x);
      seen.push(value);
    }
  }
  return {
    corners: Int32Array.from(corners),
    values: Float64Array.from(seen),
    steps: Int32Array.from(taps, ({ step }) => step),
    weights: Float64Array.from(taps, ({ weight }) => weight),
  };
}

/** Half the slope of the squared misses at `fine`. With `seen` 0, it is the product of the normal equations' matrix. */
function gradient(all: readonly Equations[], fine: Float64Array, across: number, seen: 0 | 1): Float64Array {
  const slope = new Float64Array(fine.length);
  for (const { corners, values, steps, weights } of all) {
    for (let n = 0; n < corners.length; n++) {
      const corner = corners[n] ?? 0;
      let miss = -seen * (values[n] ?? 0);
      for (let tap = 0; tap < steps.length; tap++)
        miss += (weights[tap] ?? 0) * (fine[corner + (steps[tap] ?? 0)] ?? 0);
      for (let tap = 0; tap < steps.length; tap++) {
        const place = corner + (steps[tap] ?? 0);
        slope[place] = (slope[place] ?? 0) + miss * (weights[tap] ?? 0);
      }
    }
  }
  // The smoothness term is a Laplacian. Past the window's edge a pixel is its own neighbour.
  for (let i = 0; i < fine.length; i++) {
    const own = fine[i] ?? 0;
    const left = i % across > 0 ? (fine[i - 1] ?? 0) : own;
    const right = (i + 1) % across > 0 ? (fine[i + 1] ?? 0) : own;
    const above = i >= across ? (fine[i - across] ?? 0) : own;
    const below = i + across < fine.length ? (fine[i + across] ?? 0) : own;
    slope[i] = (slope[i] ?? 0) + SMOOTHNESS * (4 * own - left - right - above - below);
  }
  return slope;
}

/** By conjugate gradients, from the images' own mean. Pixels that under half an image saw are NaN. */
function solve(all: readonly Equations[], size: number, across: number, factor: number): Float64Array {
  const blank = new Float64Array(size);
  // At a blank image the gradient is -Aᵀ × values. With values of -1, that is the weight that falls on each fine pixel.
  const cover = gradient(
    all.map((one) => ({ ...one, values: one.values.map(() => -1) })),
    blank,
    across,
    1,
  );
  const totals = gradient(all, blank, across, 1);
  const mean = -totals.reduce((a, b) => a + b) / cover.reduce((a, b) => a + b);
  const fine = totals.map((total, i) => -total / at(cover, i) || mean);
  const rest = gradient(all, fine, across, 1);
  const direction = rest.slice();
  for (let n = 0, left = dot(rest, rest); n < ITERATIONS && left > 0; n++) {
    const pushed = gradient(all, direction, across, 0);
    const step = left / dot(direction, pushed);
    for (let i = 0; i < size; i++) {
      fine[i] = (fine[i] ?? 0) - step * (direction[i] ?? 0);
      rest[i] = (rest[i] ?? 0) - step * (pushed[i] ?? 0);
    }
    const before = left;
    left = dot(rest, rest);
    for (let i = 0; i < size; i++) direction[i] = (rest[i] ?? 0) + (left / before) * (direction[i] ?? 0);
  }
  return fine.map((value, i) => (at(cover, i) * factor ** 2 >= 0.5 ? value : Number.NaN));
}

/** Row by row, on the first image's ground, with pixels `factor` times as fine. */
export function enhanceImages(images: readonly ShiftedImage[], factor: number): Float32Array {
  const { width, height } = at(images, 0);
  const fine = new Float32Array(width * height * factor ** 2);
  for (let top = 0; top < height; top += WINDOW) {
    for (let left = 0; left < width; left += WINDOW) {
      const kept = intersect(fullRect({ width, height }), { left, top, right: left + WINDOW, bottom: top + WINDOW });
      const window = grow(kept, MARGIN);
      const across = (window.right - window.left) * factor;
      const solved = solve(
        images.map((image) => pixelEquations(image, window, factor)),
        pixelCount(window) * factor ** 2,
        across,
        factor,
      );
      for (let row = 0; row < (kept.bottom - top) * factor; row++) {
        const start = (row + MARGIN * factor) * across + MARGIN * factor;
        fine.set(
          solved.subarray(start, start + (kept.right - left) * factor),
          (top * factor + row) * width * factor + left * factor,
        );
      }
    }
  }
  return fine;
}
