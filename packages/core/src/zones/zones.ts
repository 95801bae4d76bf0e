import * as z from 'zod';
import { at, unique } from '../arrays.ts';
import { readJsonFile } from '../config/files.ts';
import { InvalidInputError } from '../errors.ts';
import { fingerprint } from '../fingerprint.ts';
import { geographicBounds } from '../geo/antimeridian.ts';
import { parseArea } from '../geo/area.ts';
import { union } from '../geo/footprint.ts';
import { enforceVertexLimit } from '../geo/geojson.ts';
import { type Bounds, boxesOverlap } from '../geo/grid.ts';
import { hectaresOf } from '../geo/hectares.ts';
import { boundsOfPoints, type Polygon } from '../geo/polygons.ts';
import { suggest } from '../input/suggest.ts';
import { validate } from '../input/validate.ts';
import { enforceLimit, LIMITS } from '../limits.ts';

/** A field, a stand or a district. */
export interface Zone {
  id: string;
  name: string;
  /** In degrees, split at the antimeridian. No two overlap. */
  polygons: Polygon[];
  bbox: Bounds;
  hectares: number;
  /** Changes with its outline. */
  shape: string;
  properties: Record<string, unknown>;
}

const featureSchema = z.looseObject({
  id: z.unknown().optional(),
  properties: z
    .record(z.string(), z.unknown())
    .nullish()
    .transform((given) => given ?? {}),
});
type Feature = z.output<typeof featureSchema>;

const fileSchema = z.looseObject({ crs: z.unknown().optional(), features: z.array(featureSchema).optional() });

const asText = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';

function propertyOf({ properties }: Feature, key: string): string {
  return asText(
    properties[key] ?? Object.entries(properties).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1],
  );
}

/** By default, the first thing that tells all the features apart. */
function idsOf(features: Feature[], key: string | undefined, path: string): string[] {
  if (key === undefined) {
    const choices = [
      features.map(({ id }) => asText(id)),
      ...['id', 'name', 'назва'].map((name) => features.map((feature) => propertyOf(feature, name))),
    ];
    return (
      choices.find((ids) => unique(ids.filter(Boolean)).length === ids.length) ??
      features.map((_, index) => String(index + 1))
    );
  }
  return features.map((feature, index) => {
    const id = propertyOf(feature, key);
    if (id) return id;
    throw new InvalidInputError(
      `${path}: features[${index}] has no "${key}". ${suggest(key, Object.keys(feature.properties))}`,
    );
  });
}

function withoutOverlaps(polygons: Polygon[]): Polygon[] {
  const boxes = polygons.map(([outer = []]) => boundsOfPoints(outer));
  return boxes.some((box, i) => boxes.slice(0, i).some((other) => boxesOverlap(box, other)))
    ? union(polygons, [])
    : polygons;
}

/** Features that share a value of the property `key` are one zone. */
export function loadZones(path: string, key?: string): Zone[] {
  const json = readJsonFile(path, LIMITS.collectionBytes);
  enforceVertexLimit(json, path);
  const { crs, features: listed } = validate(fileSchema, json, path);
  const features = listed ?? [validate(featureSchema, json, path)];
  if (features.length === 0) throw new InvalidInputError(`${path} holds no zone. Add a Polygon or a MultiPolygon.`);
  enforceLimit(`${path}: zones`, features.length, LIMITS.zones, 'Split the file.');

  const parts = new Map<string, number[]>();
  for (const [index, id] of idsOf(features, key, path).entries()) parts.set(id, [...(parts.get(id) ?? []), index]);
  return [...parts].map(([id, indexes]) => {
    const first = at(features, at(indexes, 0));
    const polygons = withoutOverlaps(
      indexes.flatMap((index) => parseArea({ crs, ...at(features, index) }, `${path}: features[${index}]`)),
    );
    const name = (indexes.length === 1 && (propertyOf(first, 'name') || propertyOf(first, 'назва'))) || id;
    return {
      id,
      name,
      polygons,
      bbox: geographicBounds(polygons),
      hectares: hectaresOf(polygons),
      shape: fingerprint(polygons),
      properties: first.properties,
    };
  });
}
