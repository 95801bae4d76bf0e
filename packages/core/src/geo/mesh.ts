import { WARP_STEP } from '../../assembly/layout.ts';
import { at, extent, range } from '../arrays.ts';
import { type Bounds, fullRect, type Grid, intersect, type Rect } from './grid.ts';
import type { Point } from './polygons.ts';

/** For the corners of `across` × `across` cells over `bounds`, row by row from the least y: x and y in another system. */
export interface Mesh {
  bounds: Bounds;
  across: number;
  points: number[];
}

/** Past its bounds, the nearest cell is continued. */
export function throughMesh({ bounds, across, points }: Mesh, [x, y]: Point): Point {
  const [u, v] = [
    (across * (x - bounds[0])) / (bounds[2] - bounds[0]),
    (across * (y - bounds[1])) / (bounds[3] - bounds[1]),
  ];
  const [column, row] = [
    Math.max(0, Math.min(across - 1, Math.floor(u))),
    Math.max(0, Math.min(across - 1, Math.floor(v))),
  ];
  const along = (line: number, axis: number): number => {
    const index = 2 * (line * (across + 1) + column) + axis;
    return at(points, index) + (u - column) * (at(points, index + 2) - at(points, index));
  };
  const between = (axis: number): number => along(row, axis) + (v - row) * (along(row + 1, axis) - along(row, axis));
  return [between(0), between(1)];
}

/** For every WARP_STEP-th pixel of a rectangle and one step past it, where its centre lies in the source's pixels. */
export function sourcePositions(mesh: Mesh, target: Grid, source: Grid, { left, top, right, bottom }: Rect): Point[][] {
  const centres = (start: number, end: number): number[] =>
    range(0, Math.ceil((end - start) / WARP_STEP) + 1).map((step) => start + step * WARP_STEP + 0.5);
  return centres(top, bottom).map((row) =>
    centres(left, right).map((column) => {
      const [x, y] = throughMesh(mesh, [
        target.originX + column * target.pixelWidth,
        target.originY + row * target.pixelHeight,
      ]);
      return [(x - source.originX) / source.pixelWidth, (y - source.originY) / source.pixelHeight];
    }),
  );
}

/** The source's pixels that a rectangle of the target reads. */
export function warpedRect(mesh: Mesh, target: Grid, source: Grid, rect: Rect): Rect {
  const positions = sourcePositions(mesh, target, source, rect).flat();
  const [[left, right], [top, bottom]] = [extent(positions.map(([x]) => x)), extent(positions.map(([, y]) => y))];
  return intersect(fullRect(source), {
    left: Math.floor(left - 0.01),
    top: Math.floor(top - 0.01),
    right: Math.ceil(right + 0.01),
    bottom: Math.ceil(bottom + 0.01),
  });
}
