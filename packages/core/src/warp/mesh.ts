// Projecting every pixel is slow, so a warp projects a mesh of points exactly and interpolates between them.
// It runs backwards: from the target that is being filled to the source that is read.
import type { Bounds } from '../geo/grid.ts';
import type { Point } from '../geo/polygons.ts';

/** From a point of the target to the same place in the source. Each side may count in pixels or in map units. */
export type ToSource = (point: Point) => Point;

/** A {@link ToSource} sampled at the corners of equal cells. It is plain JSON, so workers need no projections. */
export interface Mesh {
  /** In the target's coordinates. */
  bounds: Bounds;
  /** The number of cells along x, and along y if that differs. */
  across: number;
  down?: number;
  /** The source's x and y for each corner, row by row from the least y. */
  points: number[];
}

export function buildMesh(bounds: Bounds, across: number, down: number, toSource: ToSource): Mesh {
  const [minX, minY, maxX, maxY] = bounds;
  const points = new Array<number>(2 * (across + 1) * (down + 1));
  for (let row = 0, i = 0; row <= down; row++) {
    for (let column = 0; column <= across; column++) {
      const point = toSource([minX + (column * (maxX - minX)) / across, minY + (row * (maxY - minY)) / down]);
      points[i++] = point[0];
      points[i++] = point[1];
    }
  }
  return { bounds, across, down, points };
}

/** Where a point of the target lies in the source: bilinear in its cell. Past the bounds, the nearest cell continues. */
export function interpolateMesh({ bounds, across, down = across, points }: Mesh, x: number, y: number): Point {
  const u = (across * (x - bounds[0])) / (bounds[2] - bounds[0]);
  const v = (down * (y - bounds[1])) / (bounds[3] - bounds[1]);
  const column = Math.max(0, Math.min(across - 1, Math.floor(u)));
  const row = Math.max(0, Math.min(down - 1, Math.floor(v)));
  const first = 2 * (row * (across + 1) + column);
  const second = first + 2 * (across + 1);
  return [
    bilinear(points, first, second, u - column, v - row),
    bilinear(points, first + 1, second + 1, u - column, v - row),
  ];
}

/** One coordinate in a cell whose two rows of corners begin at `first` and `second`. `u` and `v` run from 0 to 1. */
function bilinear(points: readonly number[], first: number, second: number, u: number, v: number): number {
  const from = lerp(u, points[first], points[first + 2]);
  const to = lerp(u, points[second], points[second + 2]);
  return lerp(v, from, to);
}

function lerp(share: number, from = Number.NaN, to = Number.NaN): number {
  return from + share * (to - from);
}
