// The grid of a file that covers an area, as a cut-out or a mosaic does.
import { UsageError } from '@verdigrid/core/errors';
import { geographicBounds, geographicCentre, longitudeNear } from '@verdigrid/core/geo/antimeridian';
import type { Projection } from '@verdigrid/core/geo/crs';
import { type Grid, gridOver, METRES_PER_DEGREE } from '@verdigrid/core/geo/grid';
import { boundsOfPoints, densify, type Point, type Polygon } from '@verdigrid/core/geo/polygons';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';

/** About a kilometre. An edge this long bends by a few centimetres when projected. */
const STEP_DEGREES = 0.01;

/** For a system in degrees, the metres are those of latitude. */
export function squareLattice(metres: number, { isGeographic }: Projection): Grid {
  const size = isGeographic ? metres / METRES_PER_DEGREE : metres;
  return { width: 0, height: 0, originX: 0, originY: 0, pixelWidth: size, pixelHeight: -size };
}

/** `area` is in degrees, and `outline` is the same in the grid's coordinates. `noun` is the file's, for messages. */
export function fitGrid(
  area: readonly Polygon[],
  projection: Projection,
  lattice: Grid,
  noun: string,
): { grid: Grid; outline: Polygon[] } {
  // Across the antimeridian, longitude runs on past 180°, or the grid would span the globe.
  const [middle] = geographicCentre(geographicBounds(area));
  const toMap = ([lon, lat]: Point): Point =>
    projection.toMap([projection.isGeographic ? longitudeNear(lon, middle) : lon, lat]);
  const outline = area.map((rings) => rings.map((ring) => densify(ring, STEP_DEGREES).map(toMap)));
  const bounds = boundsOfPoints(outline.flat(2));
  if (!bounds.every(Number.isFinite))
    throw new UsageError('The coordinate system does not reach the whole area. Choose another crs.');
  const grid = gridOver(lattice, bounds);
  if (grid.width === 0 || grid.height === 0) throw new UsageError('The area has no extent. Give a wider one.');
  enforceLimit(
    `Pixels along the ${noun}'s side`,
    Math.max(grid.width, grid.height),
    LIMITS.rasterSide,
    'Choose a coarser resolution.',
  );
  return { grid, outline };
}
