// A tile's patches are its share of the overview levels that strips cannot finish: squares of final
// pixels, one after another, largest first. Assembly only has to paste them together.
import { at, range, sum } from '../arrays.ts';
import { patchSize } from '../kernels/pyramid.ts';
import { PIXEL_BYTES, pyramidLevels } from '../tiff/cog-layout.ts';
import type { Computation, Output } from './plan.ts';
import { finishedLevels } from './windows.ts';

export interface PatchLayout {
  patches: { level: number; start: number; rowBytes: number }[];
  bytes: number;
}

export function patchLayout(computation: Computation, { grid, encoding }: Output): PatchLayout {
  const levels = range(finishedLevels(computation, grid), pyramidLevels(at(computation.grids, grid)).length);
  // The kernel writes four pixels at a time, so the rows of the last two levels are padded.
  const rowBytesAt = (level: number): number => Math.max(4, patchSize(level)) * PIXEL_BYTES[encoding.type];
  const sizes = levels.map((level) => patchSize(level) * rowBytesAt(level));
  return {
    patches: levels.map((level, index) => ({ level, start: sum(sizes.slice(0, index)), rowBytes: rowBytesAt(level) })),
    bytes: sum(sizes),
  };
}
