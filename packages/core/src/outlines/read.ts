// The one reader of areas, zones and training polygons. It is synchronous, because a CDK construct must be.

import { parse } from 'node:path';
import { InvalidInputError } from '../errors.ts';
import type { Polygon } from '../geo/polygons.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { briefList, counted } from '../plural.ts';
import { openSystem } from './coordinate-system.ts';
import { readLayers } from './files.ts';
import { readGeoJson } from './geojson.ts';
import { explainDamage, type Notify, type OutlineLayer } from './layer.ts';
import { asText, type Outline, outlineName, outlinePlace } from './outline.ts';
import { toPolygons } from './polygons.ts';

/** A file's or a folder's path, or GeoJSON itself; or a list of those. */
export type OutlineSource = string | object | readonly (string | object)[];

export interface OutlineRequest {
  /** The option or the config key, which names GeoJSON that came as an object. */
  field: string;
  /** What each outline is to the user, such as "zone". */
  noun: string;
  notify?: Notify | undefined;
}

export function outlinePaths(source: OutlineSource | undefined): string[] {
  return [source].flat().filter((part) => typeof part === 'string');
}

/** For messages. */
export function describeSource(source: OutlineSource, field: string): string {
  return briefList(outlinePaths(source)) || field;
}

function toOutlines(source: OutlineLayer, title: string, notify: Notify): Outline[] {
  const { name, format, system, features } = source;
  enforceLimit(`${name}: features`, features.length, LIMITS.zones, 'Split the file.');
  const toDegrees = system && openSystem(system, name, notify);
  const layer = { name, title, isGeoJson: format === 'GeoJSON' };
  const [outlines, empty, repaired]: [Outline[], string[], string[]] = [[], [], []];
  let vertices = 0;
  for (const [index, { id, properties, geometry }] of features.entries()) {
    const { polygons, isRepaired } = toPolygons(geometry, format, toDegrees, outlinePlace({ layer, index }));
    for (const ring of polygons.flat()) vertices += ring.length;
    enforceLimit(`${name}: polygon vertices`, vertices, LIMITS.outlineVertices, 'Simplify the outlines.');
    const label = (): string => outlineName({ properties }) || `features[${index}]`;
    if (isRepaired) repaired.push(label());
    if (polygons.length === 0) empty.push(label());
    else outlines.push({ id: asText(id), properties, polygons, index, layer });
  }
  if (empty.length > 0)
    notify(
      `Warning: ${name}: left out ${counted(empty.length, 'feature')} with no polygon (a point, a line or empty): ${briefList(empty)}`,
    );
  if (repaired.length > 0)
    notify(
      `Warning: ${name}: repaired ${counted(repaired.length, 'self-crossing outline')}, so that every lobe counts: ${briefList(repaired)}`,
    );
  return outlines;
}

/** At least one. Features that enclose no ground are reported and left out. */
export function readOutlines(source: OutlineSource, { field, noun, notify = () => {} }: OutlineRequest): Outline[] {
  const layers: Outline[][] = [];
  let count = 0;
  const add = (layer: OutlineLayer, title: string): void => {
    const outlines = explainDamage(layer.name, layer.format, () => toOutlines(layer, title, notify));
    count += outlines.length;
    enforceLimit(`${layer.name}: ${noun}s`, count, LIMITS.zones, 'Give fewer at once.');
    layers.push(outlines);
  };
  for (const { layer, path } of readLayers(outlinePaths(source), notify)) add(layer, layer.title ?? parse(path).name);
  for (const content of [source].flat()) if (typeof content !== 'string') add(readGeoJson(content, field), '');
  if (count === 0)
    throw new InvalidInputError(
      `${describeSource(source, field)} holds no ${noun}. Add a Polygon or a MultiPolygon, or buffer points and lines into polygons.`,
    );
  return layers.flat();
}

/** All the outlines as one area of interest. */
export function readArea(source: OutlineSource, field: string, notify?: Notify): Polygon[] {
  return readOutlines(source, { field, noun: 'polygon', notify }).flatMap(({ polygons }) => polygons);
}
