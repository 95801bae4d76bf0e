import type { Polygon } from '../geo/polygons.ts';

/** A feature that encloses ground. */
export interface Outline {
  /** Empty if it has none. */
  id: string;
  properties: Record<string, unknown>;
  /** In degrees, split at the antimeridian. */
  polygons: Polygon[];
  /** Its place in its layer, from 0. Features that were left out count too. */
  index: number;
  layer: {
    /** For messages. */
    name: string;
    /** Its file's name without the extension, or its table's. Empty for GeoJSON that came as an object. */
    title: string;
    isGeoJson: boolean;
  };
}

export function asText(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
}

/** In any letter case. Empty if it has none. */
export function outlineProperty({ properties }: Pick<Outline, 'properties'>, key: string): string {
  return asText(
    properties[key] ?? Object.entries(properties).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1],
  );
}

export function outlineName(outline: Pick<Outline, 'properties'>): string {
  return outlineProperty(outline, 'name') || outlineProperty(outline, 'назва');
}

/** For messages. */
export function outlinePlace({ layer, index }: Pick<Outline, 'layer' | 'index'>): string {
  return `${layer.name}: features[${index}]`;
}
