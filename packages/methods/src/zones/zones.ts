import { at, groupBy, unique } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { union } from '@verdigrid/core/geo/footprint';
import { type Bounds, boxesOverlap } from '@verdigrid/core/geo/grid';
import { geodesicHectares } from '@verdigrid/core/geo/hectares';
import { boundsOfPoints, type Polygon } from '@verdigrid/core/geo/polygons';
import { suggest } from '@verdigrid/core/input/suggest';
import { type Feature, featureProperty, loadFeatures } from './features.ts';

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
function chooseIds(features: Feature[], key: string | undefined, path: string): string[] {
  if (key === undefined) {
    const choices = [
      features.map(({ id }) => id),
      ...['id', 'name', 'назва'].map((name) => features.map((feature) => featureProperty(feature, name))),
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
    const id = featureProperty(feature, key);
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
  const ids = chooseIds(features, key, path);
  const parts = groupBy(ids.keys(), (index) => at(ids, index));
  return [...parts].map(([id, indexes]) => {
    const first = at(features, at(indexes, 0));
    const polygons = withoutOverlaps(indexes.flatMap((index) => at(features, index).polygons));
    const name = (indexes.length === 1 && (featureProperty(first, 'name') || featureProperty(first, 'назва'))) || id;
    return {
      id,
      name,
      polygons,
      bbox: geographicBounds(polygons),
      hectares: geodesicHectares(polygons),
      shape: fingerprint(polygons),
      properties: first.properties,
    };
  });
}
