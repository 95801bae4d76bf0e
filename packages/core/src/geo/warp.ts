// From one coordinate system to another, as a mesh of projected points. It is plain JSON, so workers need no projections.
import { at, range } from '../arrays.ts';
import { longitudeNear } from './antimeridian.ts';
import type { Projection } from './crs.ts';
import { gridOutline, projectArea } from './footprint.ts';
import { type Bounds, type Grid, gridBounds } from './grid.ts';
import { type Mesh, throughMesh } from './mesh.ts';
import { boundsOfPoints, clipToBounds, type Point } from './polygons.ts';

/** In source pixels. */
const TOLERANCE = 0.01;
const MOST_CELLS_ACROSS = 128;
const OUTLINE_STEP_DEGREES = 0.05;

export interface Placed {
  grid: Grid;
  projection: Projection;
}

/** A source in degrees may count them past ±180. */
export function toGridCoordinates({ grid, projection }: Placed, lonLat: Point): Point {
  const [x, y] = projection.toMap(lonLat);
  const width = grid.width * grid.pixelWidth;
  return [projection.isGeographic && width < 360 ? longitudeNear(x, grid.originX + width / 2) : x, y];
}

function meshOver(bounds: Bounds, across: number, project: (point: Point) => Point): Mesh {
  const [minX, minY, maxX, maxY] = bounds;
  const steps = range(0, across + 1).map((step) => step / across);
  const points = steps.flatMap((v) =>
    steps.flatMap((u) => project([minX + u * (maxX - minX), minY + v * (maxY - minY)])),
  );
  return { bounds, across, points };
}

/** As coarse as is accurate, over the ground that both cover. Nothing, if they share none. */
export function meshBetween(target: Placed, source: Placed): Mesh | undefined {
  const under = projectArea(
    gridOutline(source.grid, source.projection),
    target.grid,
    target.projection,
    OUTLINE_STEP_DEGREES,
  );
  const shared = clipToBounds(under, gridBounds(target.grid));
  if (shared.length === 0) return undefined;
  const bounds = boundsOfPoints(shared.flat(2));
  const project = (point: Point): Point => toGridCoordinates(source, target.projection.toLonLat(point));
  const allowed = TOLERANCE * Math.max(Math.abs(source.grid.pixelWidth), Math.abs(source.grid.pixelHeight));

  let mesh = meshOver(bounds, 1, project);
  while (mesh.across < MOST_CELLS_ACROSS) {
    const [coarse, fine] = [mesh, meshOver(bounds, 2 * mesh.across, project)];
    const guessed = meshOver(bounds, fine.across, (point) => throughMesh(coarse, point)).points;
    if (guessed.every((value, i) => Math.abs(value - at(fine.points, i)) <= allowed)) break;
    mesh = fine;
  }
  return mesh;
}
