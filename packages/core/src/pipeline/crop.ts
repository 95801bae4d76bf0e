import { crop, type Grid, gridBounds, isEmpty, pixelsWithin } from '../geo/grid.ts';
import { boundsOfPoints, clipToBounds, type Polygon } from '../geo/polygons.ts';
import { WINDOW_SIZE } from './windows.ts';

/**
 * A long crop starts on a window's edge. Its windows then coincide with the source's blocks, and
 * none of those is fetched or decoded twice. The margin that this adds is nodata, which is free.
 */
function alignedStart(start: number, end: number): number {
  return end - start > 2 * WINDOW_SIZE ? start - (start % WINDOW_SIZE) : start;
}

/** Cuts a grid down to the box around an area, on its own pixels. Gives nothing where they do not meet. */
export function cropToArea(grid: Grid, area: readonly Polygon[]): Grid | undefined {
  const near = clipToBounds(area, gridBounds(grid));
  const box = near.length > 0 ? pixelsWithin(grid, boundsOfPoints(near.flat(2))) : undefined;
  if (!box || isEmpty(box)) return undefined;
  return crop(grid, { ...box, left: alignedStart(box.left, box.right), top: alignedStart(box.top, box.bottom) });
}
