// Projecting every pixel is slow, so a warp projects a mesh of points exactly and interpolates between them.
// It runs backwards: from the target that is being filled to the source that is read.
import { at } from '../arrays.ts';
import type { Bounds } from '../geo/grid.ts';
import type { Point } from '../geo/polygons.ts';

/** From a point of the target to the same place in the source. Each side may count in pixels or in map units. */
export type ToSource = (point: Point) => Point;

/** A {@link ToSource} sampled at the corners of equal cells. It is plain JSON, so workers need no projections. */
export interface Mesh {
  /** In the target's coordinates. */
  bounds: Bounds;
  /** The number of cells along x, and along y. */
  across: number;
  down: number;
  /** The source's x and y for each corner, row by row from the least y. */
  points: number[];
}

export function buildMesh(bounds: Bounds, across: number, down: number, toSource: ToSource): Mesh {
  const [minX, minY, maxX, maxY] = bounds;
  const points: number[] = [];
  for (let row = 0; row <= down; row++) {
    for (let column = 0; column <= across; column++)
      points.push(...toSource([minX + (column * (maxX - minX)) / across, minY + (row * (maxY - minY)) / down]));
  }
  return { bounds, across, down, points };
}

/** Where a point of the target lies in the source: bilinear in its cell. Past the bounds, the nearest cell continues. */
export function interpolateMesh({ bounds, across, down, points }: Mesh, x: number, y: number): Point {
  const u = (across * (x - bounds[0])) / (bounds[2] - bounds[0]);
  const v = (down * (y - bounds[1])) / (bounds[3] - bounds[1]);
  const column = Math.max(0, Math.min(across - 1, Math.floor(u)));
  const row = Math.max(0, Math.min(down - 1, Math.floor(v)));
  const alongRow = (i: number): number => lerp(at(points, i), at(points, i + 2), u - column);
  const inCell = (i: number): number => lerp(alongRow(i), alongRow(i + 2 * (across + 1)), v - row);
  const corner = 2 * (row * (across + 1) + column);
  return [inCell(corner), inCell(corner + 1)];
}

function lerp(from: number, to: number, share: number): number {
  return from + share * (to - from);
}
