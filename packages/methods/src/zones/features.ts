// A GeoJSON file as polygons that have properties.

import { InvalidInputError } from '@verdigrid/core/errors';
import { parseArea } from '@verdigrid/core/geo/area';
import { enforceVertexLimit } from '@verdigrid/core/geo/geojson';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { readJsonFile } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import * as z from 'zod';

export interface Feature {
  id: string;
  properties: Record<string, unknown>;
  /** In degrees, split at the antimeridian. */
  polygons: Polygon[];
}

const featureSchema = z.looseObject({
  id: z.unknown().optional(),
  properties: z.record(z.string(), z.unknown()).nullish(),
});
const fileSchema = z.looseObject({ crs: z.unknown().optional(), features: z.array(featureSchema).optional() });

const asText = (value: unknown): string =>
  typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';

/** In any letter case. Empty if it has none. */
export function featureProperty({ properties }: Feature, key: string): string {
  return asText(
    properties[key] ?? Object.entries(properties).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1],
  );
}

/** `noun` says what each is, for messages. */
export function loadFeatures(path: string, noun: string): Feature[] {
  const json = readJsonFile(path, LIMITS.collectionBytes);
  enforceVertexLimit(json, path);
  const { crs, features = [validate(featureSchema, json, path)] } = validate(fileSchema, json, path);
  if (features.length === 0) throw new InvalidInputError(`${path} holds no ${noun}. Add a Polygon or a MultiPolygon.`);
  enforceLimit(`${path}: ${noun}s`, features.length, LIMITS.zones, 'Split the file.');
  return features.map((feature, index) => ({
    id: asText(feature.id),
    properties: feature.properties ?? {},
    polygons: parseArea({ crs, ...feature }, `${path}: features[${index}]`),
  }));
}
