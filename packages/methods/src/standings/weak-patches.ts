// The parts of a zone whose ndvi is well under what was expected of them.

import { at, mean } from '@verdigrid/core/arrays';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { EMERGED } from '../alerts/neighbours/lags.ts';
import { connectedGroups } from '../fields/connected-groups.ts';
import { traceOutlines } from '../fields/trace.ts';

/** A pixel is weak if it lacks this share of what was expected, as a field does that the neighbours rule calls low. */
const WEAK_SHARE = 0.15;
/** And at least this much, which is well over the noise of one pixel. */
const LEAST_LACK = 0.08;
/** Fewer may be a pylon, a tree or noise. */
const LEAST_PIXELS = 5;

export interface WeakPatch {
  /** In columns and rows. */
  outline: Polygon;
  pixels: number;
  /** Means over the patch. */
  value: number;
  expected: number;
}

/** NaN beside the zone's edge or a cloud, where a pixel is partly road, hedge or haze. */
export function withoutEdges(values: Float32Array, width: number): Float32Array {
  const isSeen = (column: number, row: number): boolean =>
    column >= 0 && column < width && !Number.isNaN(values[row * width + column] ?? Number.NaN);
  return values.map((value, pixel) => {
    const [column, row] = [pixel % width, Math.floor(pixel / width)];
    const isInner = [-1, 0, 1].every((down) => [-1, 0, 1].every((across) => isSeen(column + across, row + down)));
    return isInner ? value : Number.NaN;
  });
}

/** What the better parts of a field show, which stays so even when half of it has failed: its upper quartile. */
export function fieldPotential(values: Float32Array): number {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  return sorted[Math.floor(0.75 * sorted.length)] ?? Number.NaN;
}

/** Largest first. Both rasters are row by row, with NaN for what is not known. */
export function findWeakPatches(values: Float32Array, expected: Float32Array, width: number): WeakPatch[] {
  const isWeak = Uint8Array.from(values, (value, pixel) => {
    const wanted = at(expected, pixel);
    return Number(wanted >= EMERGED && wanted - value >= Math.max(LEAST_LACK, WEAK_SHARE * wanted));
  });
  const groups = [...connectedGroups(isWeak, width)]
    .filter(({ length }) => length >= LEAST_PIXELS)
    .sort((a, b) => b.length - a.length);
  const labels = new Int32Array(values.length).fill(-1);
  for (const [label, group] of groups.entries()) for (const pixel of group) labels[pixel] = label;
  const outlines = traceOutlines(labels, width);
  return groups.map((group, label) => ({
    outline: outlines.get(label) ?? [],
    pixels: group.length,
    value: mean(group.map((pixel) => at(values, pixel))),
    expected: mean(group.map((pixel) => at(expected, pixel))),
  }));
}
