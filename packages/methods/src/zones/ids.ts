// What each zone is called. Stored rows and alert state hang on these ids.

import { at, groupBy, unique } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { suggest } from '@verdigrid/core/input/suggest';
import type { Notify } from '@verdigrid/core/outlines/layer';
import { type Outline, outlineName, outlinePlace, outlineProperty } from '@verdigrid/core/outlines/outline';

const NAMING_PROPERTIES = ['id', 'name', 'назва'];

const areDistinct = (ids: string[]): boolean => unique(ids.filter(Boolean)).length === ids.length;

/** The features' own ids, then each naming property. */
function candidateIds(outlines: Outline[]): string[][] {
  return [
    outlines.map(({ id }) => id),
    ...NAMING_PROPERTIES.map((key) => outlines.map((outline) => outlineProperty(outline, key))),
  ];
}

/** The first thing that tells a layer's features apart, or else their places in it. */
function idsInLayer(outlines: Outline[], notify: Notify): string[] {
  const candidates = candidateIds(outlines);
  const distinct = candidates.find(areDistinct);
  if (distinct) return distinct;
  const { name } = at(outlines, 0).layer;
  // Numbers in their place would pass for those ids. ArcGIS gives every new feature the Id 0, which is none.
  if (
    candidates
      .slice(0, 2)
      .flat()
      .some((id) => id && id !== '0')
  )
    throw new InvalidInputError(
      `${name}: some features share an id, or lack one. Name the property that tells the zones apart, as in: --id code`,
    );
  if (outlines.some(outlineName))
    notify(`Warning: ${name}: some features share a name, or lack one, so the zones are numbered. See --id.`);
  return outlines.map(({ index }) => String(index + 1));
}

/** Where nothing tells all apart, each layer's ids get its title, as in "north-7". */
function idsAcrossLayers(layers: Outline[][], notify: Notify): string[] {
  const distinct = candidateIds(layers.flat()).find(areDistinct);
  if (distinct) return distinct;
  const taken = new Set<string>();
  return layers.flatMap((outlines) => {
    const first = at(outlines, 0);
    const own =
      outlines.length === 1 && outlineName(first)
        ? [outlineName(first)]
        : idsInLayer(outlines, notify).map((id) => [first.layer.title, id].filter(Boolean).join('-'));
    return own.map((wanted) => {
      let id = wanted;
      for (let copy = 2; taken.has(id); copy++) id = `${wanted} (${copy})`;
      taken.add(id);
      return id;
    });
  });
}

/** A lone feature with no name takes its file's. */
function withFileName(outlines: Outline[], isOnlyLayer: boolean): Outline[] {
  const lone = at(outlines, 0);
  const { title, isGeoJson } = lone.layer;
  if (outlines.length > 1 || !title || outlineName(lone)) return outlines;
  const named = { ...lone, properties: { ...lone.properties, name: title } };
  const own = lone.id || outlineProperty(lone, 'id');
  // Catalogs already hold the zone of such a GeoJSON file under its own id, or as "1".
  if (isOnlyLayer && isGeoJson) return own ? outlines : [{ ...named, id: '1' }];
  return [own === '0' && isOnlyLayer ? { ...named, id: title } : named];
}

/** The same outlines, each with the id of its zone: the property `key`, or by default what tells them all apart. */
export function identifyZones(outlines: Outline[], key: string | undefined, notify: Notify): Outline[] {
  const grouped = [...groupBy(outlines, ({ layer }) => layer).values()];
  const isByName = key === undefined || key.toLowerCase() === 'name';
  const layers = isByName ? grouped.map((layer) => withFileName(layer, grouped.length === 1)) : grouped;
  const named = layers.flat();
  if (key === undefined) {
    const ids = layers.length === 1 ? idsInLayer(named, notify) : idsAcrossLayers(layers, notify);
    return named.map((outline, index) => ({ ...outline, id: at(ids, index) }));
  }
  return named.map((outline) => {
    const id = outlineProperty(outline, key);
    if (id) return { ...outline, id };
    throw new InvalidInputError(
      `${outlinePlace(outline)} has no "${key}". ${suggest(key, Object.keys(outline.properties))}`,
    );
  });
}
