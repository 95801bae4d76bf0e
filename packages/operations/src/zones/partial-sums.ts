// Each file's share of the large zones under it, kept in the catalog. A zone's row is then a merge of small documents.
import { at } from '@verdigrid/core/arrays';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { HAZE_COLOURS, hazeBandId } from '@verdigrid/core/products/haze-bands';
import { Distribution, finestSteps } from '@verdigrid/methods/zones/distribution';
import { measureZones, withMargin, type ZoneMeasures } from '@verdigrid/methods/zones/measure';
import { type Bound, PatchTally } from '@verdigrid/methods/zones/patches';
import { distributionSumsSchema, patchSumsSchema } from '@verdigrid/methods/zones/sums';
import type { Zone } from '@verdigrid/methods/zones/zones';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { keySegment, SUMS, scenePath } from '@verdigrid/stac/catalog/layout';
import type { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { type PublishedProduct, productFileKey } from '@verdigrid/stac/catalog/published-product';
import * as z from 'zod';
import { openColours } from './measure-entries.ts';

export const partialSumsSchema = z.object({
  formatVersion: formatVersionSchema,
  stamp: z.string(),
  /** Those that the file touches. One of which it saw nothing has no values. */
  zones: z.array(
    z.object({ id: z.string(), values: distributionSumsSchema.optional(), patches: patchSumsSchema.optional() }),
  ),
});

export type PartialSums = z.infer<typeof partialSumsSchema>;

/** One file of a pass, and all that its sums depend on. */
export interface Share {
  layer: PublishedProduct;
  /** The neighbours that come before it in the pass. Ground that they have a value for is theirs. */
  claiming: PublishedProduct[];
  zones: Zone[];
  bounds: readonly Bound[];
  key: string;
  /** Changes with any of the above. */
  stamp: string;
}

export function describeShare(
  set: string,
  pass: readonly PublishedProduct[],
  place: number,
  all: readonly Zone[],
  bounds: readonly Bound[],
): Share {
  const layer = at(pass, place);
  const reach = withMargin(layer.item.bbox);
  const claiming = pass.slice(0, place).filter(({ item }) => boxesOverlap(reach, item.bbox));
  const zones = all.filter(({ bbox }) => boxesOverlap(reach, bbox));
  // A file's name holds the hash of its recipe.
  const files = [...claiming, layer].map(({ key }) => key);
  const colours = HAZE_COLOURS.map((colour) => productFileKey(layer.item, hazeBandId(colour)));
  return {
    layer,
    claiming,
    zones,
    bounds,
    key: `${SUMS}${keySegment(set)}/${keySegment(layer.definition.id)}/${scenePath(layer.item)}.json`,
    stamp: fingerprint([files, colours, zones.map(({ id, shape }) => [id, shape]), bounds]),
  };
}

export async function measureShare(
  reader: ProductReader,
  { layer, claiming, zones, bounds, stamp }: Share,
): Promise<PartialSums> {
  const measuring = {
    files: [await reader.open(layer)],
    claiming: await Promise.all(claiming.map((other) => reader.open(other))),
    colourFiles: [await openColours(reader, layer)],
    bounds,
  };
  const sums: PartialSums = { formatVersion: FORMAT_VERSION, stamp, zones: [] };
  for await (const { zone, byClass, tally } of measureZones(zones, measuring))
    sums.zones.push({ id: zone.id, values: byClass.get(Number.NaN)?.toSums(), patches: tally?.toSums() });
  return sums;
}

/** Nothing, if none of the files touches the zone. */
export function mergeSums(
  zone: Zone,
  bounds: readonly Bound[],
  files: readonly PartialSums[],
): ZoneMeasures | undefined {
  const parts = files.flatMap(({ zones }) => zones.filter(({ id }) => id === zone.id));
  if (parts.length === 0) return undefined;
  const seen = parts.flatMap(({ values }) => values ?? []);
  const distribution = new Distribution(finestSteps(seen.map(({ steps }) => steps)));
  for (const values of seen) distribution.addSums(values);
  const tally = new PatchTally(zone, bounds);
  for (const { patches } of parts) if (patches) tally.addSums(patches);
  return { zone, byClass: new Map(seen.length > 0 ? [[Number.NaN, distribution]] : []), tally };
}
