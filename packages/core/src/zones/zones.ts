import { at, groupBy, unique } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import { fingerprint } from '../fingerprint.ts';
import { geographicBounds } from '../geo/antimeridian.ts';
import { union } from '../geo/footprint.ts';
import { type Bounds, boxesOverlap } from '../geo/grid.ts';
import { hectaresOf } from '../geo/hectares.ts';
import { boundsOfPoints, type Polygon } from '../geo/polygons.ts';
import { suggest } from '../input/suggest.ts';
import { type Feature, loadFeatures, propertyOf } from './features.ts';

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

/** By default, the first thing that tells all the features apart. */
function idsOf(features: Feature[], key: string | undefined, path: string): string[] {
  if (key === undefined) {
    const choices = [
      features.map(({ id }) => id),
      ...['id', 'name', 'назва'].map((name) => features.map((feature) => propertyOf(feature, name))),
    ];
    const distinct = choices.find((ids) => unique(ids.filter(Boolean)).length === ids.length);
    // Numbers in their place would pass for those ids.
    if (!distinct && choices.slice(0, 2).flat().some(Boolean))
      throw new InvalidInputError(
        `${path}: some features share an id, or lack one. Name the property that tells the zones apart, as in: --id code`,
      );
    return distinct ?? features.map((_, index) => String(index + 1));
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
  const features = loadFeatures(path, 'zone');
  const ids = idsOf(features, key, path);
  const parts = groupBy(ids.keys(), (index) => at(ids, index));
  return [...parts].map(([id, indexes]) => {
    const first = at(features, at(indexes, 0));
    const polygons = withoutOverlaps(indexes.flatMap((index) => at(features, index).polygons));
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
