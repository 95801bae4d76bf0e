import * as z from 'zod';
import { enforceLimit, LIMITS } from '../limits.ts';
import { closeRing, type Point, type Polygon } from './polygons.ts';

const position = z
  .array(z.number())
  .min(2, 'a position needs a longitude and a latitude')
  .transform(([x = 0, y = 0]): Point => [x, y]);
const ring = z.array(position).min(3, 'a ring needs three points or more').transform(closeRing);
const polygon = z.array(ring).min(1, 'a polygon needs a ring');

/** A Polygon or MultiPolygon, as a list of polygons. */
export const polygonsSchema: z.ZodType<Polygon[]> = z
  .discriminatedUnion(
    'type',
    [
      z.object({ type: z.literal('Polygon'), coordinates: polygon }),
      z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(polygon) }),
    ],
    'expected a Polygon or a MultiPolygon. Buffer points and lines into polygons.',
  )
  .transform((geometry) => (geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates));

export type Geometry = { type: 'Polygon'; coordinates: Polygon } | { type: 'MultiPolygon'; coordinates: Polygon[] };

export function toGeometry(polygons: Polygon[]): Geometry {
  const [only, second] = polygons;
  return only && !second ? { type: 'Polygon', coordinates: only } : { type: 'MultiPolygon', coordinates: polygons };
}

/** Of any GeoJSON, valid or not. */
export function positionsIn(value: unknown, found: Point[] = []): Point[] {
  if (Array.isArray(value) && typeof value[0] === 'number') found.push(value as Point);
  else if (typeof value === 'object' && value !== null)
    for (const part of Object.values(value)) positionsIn(part, found);
  return found;
}

/** For raw GeoJSON, ahead of its validation, which costs far more than the count. */
export function enforceVertexLimit(geojson: unknown, name: string): void {
  enforceLimit(
    `${name}: polygon vertices`,
    positionsIn(geojson).length,
    LIMITS.polygonVertices,
    'Simplify the outline.',
  );
}
