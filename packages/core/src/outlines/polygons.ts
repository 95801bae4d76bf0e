// A layer's features as sound polygons in degrees.

import * as z from 'zod';
import { InvalidInputError } from '../errors.ts';
import { splitAtAntimeridian } from '../geo/antimeridian.ts';
import { checkDegrees } from '../geo/area.ts';
import { enforceVertexLimit, polygonsSchema } from '../geo/geojson.ts';
import { boundsOfPoints, mapPoints, type Polygon, planarArea } from '../geo/polygons.ts';
import { validate } from '../input/validate.ts';
import type { ToDegrees } from './coordinate-system.ts';
import type { OutlineLayer } from './layer.ts';
import { repairPolygon } from './repair.ts';

const REMEDIES: Record<OutlineLayer['format'], string> = {
  GeoJSON:
    'Name their system in a "crs" member, or reproject the file: ogr2ogr -s_srs EPSG:<its code> -t_srs EPSG:4326.',
  Shapefile: 'Put its own .prj file beside it, or reproject it: ogr2ogr -s_srs EPSG:<its code> -t_srs EPSG:4326.',
  GeoPackage: "Set the layer's coordinate system: ogr2ogr -a_srs EPSG:<its code>.",
  KML: 'KML holds only longitude and latitude, so export it again.',
};

const geometrySchema = z.object({
  type: z.string('expected a GeoJSON geometry'),
  geometries: z.array(z.unknown()).default([]),
  coordinates: z.unknown().optional(),
});

/** Too few points to enclose anything, as a GIS leaves after a slip of the mouse. */
const isStub = (ring: unknown): boolean => Array.isArray(ring) && ring.length < 3 && ring.every(Array.isArray);

function withoutStubs(rings: unknown): unknown[] {
  if (!Array.isArray(rings)) return [rings];
  return rings.length === 0 || isStub(rings[0]) ? [] : [rings.filter((ring) => !isStub(ring))];
}

function collectPolygons(geometry: unknown, name: string): Polygon[] {
  if (!geometry) return [];
  const { type, geometries, coordinates } = validate(geometrySchema, geometry, name);
  if (/^(Multi)?(Point|LineString)$/.test(type)) return [];
  if (type === 'GeometryCollection')
    return geometries.flatMap((part, index) => collectPolygons(part, `${name}: geometries[${index}]`));
  if (type === 'Polygon')
    return withoutStubs(coordinates ?? []).flatMap((rings) =>
      validate(polygonsSchema, { type, coordinates: rings }, name),
    );
  const parts = Array.isArray(coordinates) ? coordinates.flatMap(withoutStubs) : (coordinates ?? []);
  return validate(polygonsSchema, { type, coordinates: parts }, name);
}

function reproject(polygons: Polygon[], { isProjected, convert }: ToDegrees, name: string): Polygon[] {
  const [west, south, east, north] = boundsOfPoints(polygons.flat(2));
  const looksLikeDegrees = Math.max(-west, east) <= 180 && Math.max(-south, north) <= 90;
  const converted = mapPoints(polygons, convert);
  if ((isProjected && looksLikeDegrees) || !converted.flat(3).every(Number.isFinite))
    throw new InvalidInputError(
      `${name}: coordinates such as ${east}, ${north} do not fit the system that the file states. State the right one: ogr2ogr -a_srs EPSG:<its code>.`,
    );
  return converted;
}

/** Split at the antimeridian. A point, a line or an empty geometry gives none. */
export function toPolygons(
  geometry: unknown,
  format: OutlineLayer['format'],
  toDegrees: ToDegrees | undefined,
  name: string,
): { polygons: Polygon[]; isRepaired: boolean } {
  enforceVertexLimit(geometry, name);
  const found = collectPolygons(geometry, `${name}: geometry`);
  if (found.length === 0) return { polygons: [], isRepaired: false };
  const inDegrees = toDegrees ? reproject(found, toDegrees, name) : found;
  checkDegrees(boundsOfPoints(inDegrees.flat(2)), name, REMEDIES[format]);
  const parts = splitAtAntimeridian(inDegrees).map((polygon) => ({ polygon, repaired: repairPolygon(polygon, name) }));
  const polygons = parts.flatMap(({ polygon, repaired }) => repaired ?? [polygon]);
  return { polygons: planarArea(polygons) === 0 ? [] : polygons, isRepaired: parts.some(({ repaired }) => repaired) };
}
