// An area of interest is a list of polygons in longitude and latitude, split at the antimeridian.

import * as z from 'zod';
import { InvalidInputError } from '../errors.ts';
import { validate } from '../input/validate.ts';
import { clipAroundGlobe, splitAtAntimeridian, unwrapBounds } from './antimeridian.ts';
import { enforceVertexLimit, polygonsSchema } from './geojson.ts';
import type { Bounds } from './grid.ts';
import { boundsOfPoints, type Polygon, rectangle } from './polygons.ts';

const REPROJECT = 'Reproject it to longitude and latitude: ogr2ogr -t_srs EPSG:4326.';

const container = z.looseObject({
  type: z.string('expected GeoJSON: a geometry, a Feature or a FeatureCollection'),
  crs: z.object({ properties: z.object({ name: z.string() }).partial() }).nullish(),
  features: z.array(z.unknown()).optional(),
  geometries: z.array(z.unknown()).optional(),
});

function collectPolygons(geojson: unknown, name: string): Polygon[] {
  const { type, crs, features = [], geometries = [], geometry } = validate(container, geojson, name);
  const system = crs?.properties.name;
  if (system && !/(CRS84|4326)$/.test(system)) {
    throw new InvalidInputError(
      `${name}: crs: its coordinates are in ${system}, projected or on another datum. ${REPROJECT}`,
    );
  }
  if (type === 'FeatureCollection')
    return features.flatMap((part, i) => collectPolygons(part, `${name}: features[${i}]`));
  if (type === 'GeometryCollection')
    return geometries.flatMap((part, i) => collectPolygons(part, `${name}: geometries[${i}]`));
  if (type === 'Feature') return geometry ? collectPolygons(geometry, `${name}: geometry`) : [];
  return validate(polygonsSchema, geojson, name);
}

function checkDegrees([west, south, east, north]: Bounds, name: string): void {
  const [longitude, latitude] = [Math.max(Math.abs(west), Math.abs(east)), Math.max(Math.abs(south), Math.abs(north))];
  if (longitude > 360 || latitude > 180) {
    throw new InvalidInputError(
      `${name}: coordinates such as ${east}, ${north} look projected, not degrees. ${REPROJECT}`,
    );
  }
  if (latitude > 90) {
    throw new InvalidInputError(
      `${name}: ${latitude} is no latitude, so the coordinates look swapped. Put longitude first.`,
    );
  }
}

export function parseArea(geojson: unknown, name: string): Polygon[] {
  enforceVertexLimit(geojson, name);
  const polygons = collectPolygons(geojson, name);
  if (polygons.length === 0) throw new InvalidInputError(`${name} holds no polygon. Add a Polygon or a MultiPolygon.`);
  checkDegrees(boundsOfPoints(polygons.flat(2)), name);
  return splitAtAntimeridian(polygons);
}

const FOUR_NUMBERS = 'expected four numbers: west, south, east, north';
const coordinate = z.number(FOUR_NUMBERS);
const boundsSchema = z.tuple([coordinate, coordinate, coordinate, coordinate], FOUR_NUMBERS);

/** West is greater than east for a box across the antimeridian. */
export function parseBbox(value: unknown, name: string): Polygon[] {
  const bounds = validate(boundsSchema, value, name);
  checkDegrees(bounds, name);
  const [west, south, east, north] = unwrapBounds(bounds);
  const isReversed = bounds[0] > bounds[2] && east - west > 180;
  if (south >= north || west === east || isReversed) {
    throw new InvalidInputError(`${name}: ${bounds.join(',')} is empty or out of order. Give west,south,east,north.`);
  }
  return clipAroundGlobe([[rectangle([west, south, east, north])]], [-180, -90, 180, 90]);
}
