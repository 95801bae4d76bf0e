// Reduce the tiles of a scan, which come in reading order, so that sums are the same on every run.

import { at } from '../arrays.ts';
import { coarsenGrid, type Grid, type Rect } from '../geo/grid.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';

export interface Reducer {
  /** `values` has TILE_SIZE to a row. NaN is passed over. */
  add(rect: Rect, values: Float32Array): void;
  /** One for each cell, row by row. */
  finish(): number[];
}

/** Over the cells of `coarsenGrid`. */
export function cellReducer(
  grid: Grid,
  factor: number,
  take: 'mean' | 'min' | 'max' | 'count',
  leastShare = 0,
): Reducer {
  const { width, height } = coarsenGrid(grid, factor);
  const counts = new Float64Array(width * height);
  const totals = new Float64Array(width * height).fill({ min: Infinity, max: -Infinity, mean: 0, count: 0 }[take]);
  const join = take === 'min' ? Math.min : take === 'max' ? Math.max : undefined;
  return {
    add({ left, top, right, bottom }, values) {
      for (let row = top; row < bottom; row++) {
        for (let start = left; start < right; ) {
          const cell = Math.floor(row / factor) * width + Math.floor(start / factor);
          const end = Math.min(right, (Math.floor(start / factor) + 1) * factor);
          let [count, total] = [at(counts, cell), at(totals, cell)];
          for (let i = (row - top) * TILE_SIZE + start - left, last = i + end - start; i < last; i++) {
            const value = values[i] ?? Number.NaN;
            if (Number.isNaN(value)) continue;
            total = join ? join(total, value) : total + value;
            count++;
          }
          counts[cell] = count;
          totals[cell] = total;
          start = end;
        }
      }
    },
    finish() {
      const reduce = (count: number, total: number): number => {
        if (take === 'count') return count;
        return count === 0 ? Number.NaN : total / (take === 'mean' ? count : 1);
      };
      const add = (a: number, b: number): number => a + b;
      const ofScene = reduce(
        counts.reduce(add),
        totals.reduce((a, b) => (join ?? add)(a, b)),
      );
      const side = (index: number, pixels: number): number => Math.min(factor, pixels - index * factor);
      return Array.from(counts, (count, cell) => {
        const pixels = side(cell % width, grid.width) * side(Math.floor(cell / width), grid.height);
        return count < leastShare * pixels ? ofScene : reduce(count, at(totals, cell));
      });
    },
  };
}

/** Of a float's 32 bits, those that are counted apart. That keeps every 16-bit integer exact, and any value to 1 in 32,768. */
const KEY_BITS = 24;
const DROPPED_BITS = 32 - KEY_BITS;
const ZERO_KEY = 2 ** (KEY_BITS - 1);

/** By nearest rank: the least value that `percent` of the pixels do not exceed. Its memory does not grow with the scene. */
export function percentileReducer(percent: number): Reducer {
  // A float's size grows with its bits read as an integer. Pages that are never touched cost nothing.
  const counts = new Uint32Array(2 ** KEY_BITS);
  let [total, lowest] = [0, counts.length];
  return {
    add({ left, top, right, bottom }, values) {
      const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
      for (let row = 0; row < bottom - top; row++) {
        for (let i = row * TILE_SIZE, end = i + right - left; i < end; i++) {
          if (Number.isNaN(values[i])) continue;
          const size = ((bits[i] ?? 0) & 0x7fff_ffff) >> DROPPED_BITS;
          const key = (bits[i] ?? 0) < 0 ? ZERO_KEY - size : ZERO_KEY + size;
          counts[key] = (counts[key] ?? 0) + 1;
          lowest = Math.min(lowest, key);
          total++;
        }
      }
    },
    finish() {
      if (total === 0) return [Number.NaN];
      let key = lowest;
      for (let seen = at(counts, key); seen * 100 < total * percent; ) seen += at(counts, ++key);
      const [size = 0] = new Float32Array(Int32Array.of(Math.abs(key - ZERO_KEY) << DROPPED_BITS).buffer);
      return [key < ZERO_KEY ? -size : size];
    },
  };
}
