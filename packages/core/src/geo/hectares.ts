// True areas on the WGS 84 ellipsoid, whatever a map's projection does to them.
import { densify, type Point, type Polygon, planarArea } from './polygons.ts';

const EQUATORIAL_METRES = 6_378_137;
const ECCENTRICITY = 0.0818191908426;
const RADIANS = Math.PI / 180;
/** Edges that are straight in degrees curve in the projection, so they are cut this short. */
const STEP_DEGREES = 0.05;

/** Lambert's cylindrical projection of the ellipsoid, which keeps areas. In metres. */
function toEqualArea([longitude, latitude]: Point): Point {
  const sine = Math.sin(latitude * RADIANS);
  const height = sine / (1 - (ECCENTRICITY * sine) ** 2) + Math.atanh(ECCENTRICITY * sine) / ECCENTRICITY;
  return [EQUATORIAL_METRES * longitude * RADIANS, (EQUATORIAL_METRES * (1 - ECCENTRICITY ** 2) * height) / 2];
}

/** Of polygons in degrees. */
export function geodesicHectares(polygons: readonly Polygon[]): number {
  return (
    planarArea(polygons.map((rings) => rings.map((ring) => densify(ring, STEP_DEGREES).map(toEqualArea)))) / 10_000
  );
}
