// The pipeline's warp. Its mesh is in map units on both sides, so that one serves all resolutions and overview levels.

import { WARP_STEP } from '../../assembly/layout.ts';
import { at, range } from '../arrays.ts';
import { longitudeNear } from '../geo/antimeridian.ts';
import type { Projection } from '../geo/crs.ts';
import { gridOutline, projectArea } from '../geo/footprint.ts';
import { fullRect, type Grid, gridBounds, intersect, mapToPixel, type Rect } from '../geo/grid.ts';
import { boundsOfPoints, clipToBounds, type Point } from '../geo/polygons.ts';
import { buildMesh, interpolateMesh, type Mesh, type ToSource } from './mesh.ts';

/** How far a position may be from its exact projection, in source pixels. */
const TOLERANCE = 0.01;
const MOST_CELLS_ACROSS = 128;
const OUTLINE_STEP_DEGREES = 0.05;

/** A grid with the projection that puts it on the Earth. */
export interface Placed {
  grid: Grid;
  projection: Projection;
}

/** A place in the grid's map units. A grid in degrees may count them past ±180. */
export function toGridCoordinates({ grid, projection }: Placed, lonLat: Point): Point {
  const [x, y] = projection.toMap(lonLat);
  const width = grid.width * grid.pixelWidth;
  return [projection.isGeographic && width < 360 ? longitudeNear(x, grid.originX + width / 2) : x, y];
}

/** The coarsest mesh that is accurate, over the ground that both cover. Nothing, if they share none. */
export function meshBetween(target: Placed, source: Placed): Mesh | undefined {
  const outline = gridOutline(source.grid, source.projection);
  const under = projectArea(outline, target.grid, target.projection, OUTLINE_STEP_DEGREES);
  const shared = clipToBounds(under, gridBounds(target.grid));
  if (shared.length === 0) return undefined;
  const bounds = boundsOfPoints(shared.flat(2));
  const toSource: ToSource = (point) => toGridCoordinates(source, target.projection.toLonLat(point));
  const allowed = TOLERANCE * Math.max(Math.abs(source.grid.pixelWidth), Math.abs(source.grid.pixelHeight));

  // Halve the cells until a mesh predicts the corners of the next.
  let mesh = buildMesh(bounds, 1, 1, toSource);
  while (mesh.across < MOST_CELLS_ACROSS) {
    const cells = 2 * mesh.across;
    const finer = buildMesh(bounds, cells, cells, toSource);
    const predicted = buildMesh(bounds, cells, cells, ([x, y]) => interpolateMesh(mesh, x, y));
    if (predicted.points.every((value, i) => Math.abs(value - at(finer.points, i)) <= allowed)) break;
    mesh = finer;
  }
  return mesh;
}

/**
 * What the WebAssembly sampler takes: for every WARP_STEP-th pixel of a rectangle and one step past it, where its centre
 * lies in the source's pixels.
 */
export function sourcePositions(mesh: Mesh, target: Grid, source: Grid, { left, top, right, bottom }: Rect): Point[][] {
  const centres = (start: number, end: number): number[] =>
    range(0, Math.ceil((end - start) / WARP_STEP) + 1).map((step) => start + step * WARP_STEP + 0.5);
  const xs = centres(left, right).map((column) => target.originX + column * target.pixelWidth);
  const ys = centres(top, bottom).map((row) => target.originY + row * target.pixelHeight);
  return ys.map((y) => xs.map((x) => mapToPixel(source, interpolateMesh(mesh, x, y))));
}

/** The source's pixels that a rectangle of the target reads, with a margin for the sampler's rounding. */
export function warpedRect(mesh: Mesh, target: Grid, source: Grid, rect: Rect): Rect {
  const [left, top, right, bottom] = boundsOfPoints(sourcePositions(mesh, target, source, rect).flat());
  return intersect(fullRect(source), {
    left: Math.floor(left - TOLERANCE),
    top: Math.floor(top - TOLERANCE),
    right: Math.ceil(right + TOLERANCE),
    bottom: Math.ceil(bottom + TOLERANCE),
  });
}
