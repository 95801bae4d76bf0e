import * as polyclip from 'polyclip-ts';
import { clipAroundGlobe, geographicBounds, longitudeNear, splitAtAntimeridian, unwrapBounds } from './antimeridian.ts';
import type { Projection } from './crs.ts';
import { type Bounds, type Grid, gridBounds } from './grid.ts';
import { clipToBounds, densify, mapPoints, type Point, type Polygon, rectangle } from './polygons.ts';

const POINTS_PER_SIDE = 8;
/** About 50 m. An edge this long bends by a tenth of a millimetre when projected. */
const AREA_STEP_DEGREES = 0.0005;
/** Wider than the bulge of a grid's side between two of its outline's points. */
const AREA_MARGIN_DEGREES = 0.1;

/** To about a centimetre, which also spares the polygon operations near-duplicate points. */
function rounded(polygons: readonly Polygon[]): Polygon[] {
  return mapPoints(polygons, ([x, y]) => [Number(x.toFixed(7)), Number(y.toFixed(7))]);
}

/** A corner of a MODIS tile may lie off the globe. It would come back from the far side, so it is clamped to the edge. */
function toLonLatOnGlobe(point: Point, projection: Projection, tolerance: number): Point {
  if (projection.isGeographic) return point;
  const lonLat = projection.toLonLat(point);
  if (!lonLat.every(Number.isFinite) || Math.abs(projection.toMap(lonLat)[0] - point[0]) < tolerance) return lonLat;
  return [180 * Math.sign(point[0]), lonLat[1]];
}

/** A grid's edge in longitude and latitude. */
export function gridOutline(grid: Grid, projection: Projection): Polygon[] {
  const bounds = gridBounds(grid);
  const step = Math.max(bounds[2] - bounds[0], bounds[3] - bounds[1]) / POINTS_PER_SIDE;
  const ring = densify(rectangle(bounds), step).map((point) => toLonLatOnGlobe(point, projection, step));
  const known = ring.filter((point) => point.every(Number.isFinite));
  return known.length > 3 ? polyclip.union(rounded(splitAtAntimeridian([[known]]))) : [];
}

export function intersection(a: readonly Polygon[], b: readonly Polygon[]): Polygon[] {
  return a.length > 0 && b.length > 0 ? rounded(polyclip.intersection(rounded(a), rounded(b))) : [];
}

export function union(a: readonly Polygon[], b: readonly Polygon[]): Polygon[] {
  return rounded(polyclip.union(rounded([...a, ...b])));
}

export function difference(a: readonly Polygon[], b: readonly Polygon[]): Polygon[] {
  return b.length > 0 ? polyclip.difference(rounded(a), rounded(b)) : [...a];
}

/** Whether a scene's footprint and an area share any ground. Quick even on a country's outline. */
export function overlaps(footprint: readonly Polygon[], area: readonly Polygon[]): boolean {
  return footprint.some((part) => {
    const nearby = clipToBounds(area, geographicBounds([part]));
    return nearby.some((polygon) => intersection([part], [polygon]).length > 0);
  });
}

/** The part of an area that is near a grid, in the grid's coordinates. Far parts may not project at all. */
export function projectArea(
  area: readonly Polygon[],
  grid: Grid,
  projection: Projection,
  stepDegrees: number = AREA_STEP_DEGREES,
): Polygon[] {
  const [west, south, east, north] = unwrapBounds(geographicBounds(gridOutline(grid, projection)));
  const margin = AREA_MARGIN_DEGREES;
  // Unless the grid crosses the antimeridian, the margin must not: a world projection is torn there.
  const farEast = east > 180 ? east + margin : Math.min(180, east + margin);
  const nearby: Bounds = [Math.max(-180, west - margin), south - margin, farEast, north + margin];
  if (projection.isGeographic) {
    const [minX, , maxX] = gridBounds(grid);
    const shift = longitudeNear(west, minX) - west;
    return clipAroundGlobe(area, [
      Math.max(nearby[0] + shift, minX),
      nearby[1],
      Math.min(nearby[2] + shift, maxX),
      nearby[3],
    ]);
  }
  const toMap = (point: Point): Point => projection.toMap(point);
  return clipAroundGlobe(area, nearby).map((rings) => rings.map((ring) => densify(ring, stepDegrees).map(toMap)));
}
