import { at } from '@verdigrid/core/arrays';
import { mapConcurrently } from '@verdigrid/core/async';
import { UsageError } from '@verdigrid/core/errors';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import type { ProductClass } from '@verdigrid/core/products/definition';
import { HAZE_COLOURS, hazeBandId } from '@verdigrid/core/products/haze-bands';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { ColourFiles } from '@verdigrid/methods/zones/colours';
import { type Ground, groundByBound } from '@verdigrid/methods/zones/ground';
import { measureZones } from '@verdigrid/methods/zones/measure';
import { type Bound, PatchTally, type ZonePixels } from '@verdigrid/methods/zones/patches';
import { zoneFigures } from '@verdigrid/methods/zones/row';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { Zone } from '@verdigrid/methods/zones/zones';
import { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { mixtureWarnings } from '@verdigrid/stac/catalog/provenance';
import {
  groupPasses,
  type PublishedProduct,
  passDated,
  productFileKey,
} from '@verdigrid/stac/catalog/published-product';
import type { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import type { IndexEntry } from '@verdigrid/stac/index/entries';

const FILES_AT_ONCE = 16;
/** Enough for the tiles that lie under the overlap of two scenes. */
const KEPT_TILE_BYTES = 96 * 2 ** 20;

export interface Measured {
  zone: Zone;
  row: ZoneRow;
  /** By the name of each bound that was asked for. */
  ground?: Record<string, Ground> | undefined;
}

export interface ClassMap {
  /** Of which the first with a value counts. */
  files: ProductFile[];
  classes: readonly Pick<ProductClass, 'value' | 'title'>[];
}

export interface Measurer {
  catalog: Storage;
  index: CatalogIndex;
  classMap?: ClassMap | undefined;
  /** Not for what is published, which has one row for a zone. */
  splitsClasses?: boolean;
  bounds?: readonly Bound[];
  warn?: (warning: string) => void;
}

async function openColours(reader: ProductReader, { item }: PublishedProduct): Promise<ColourFiles | undefined> {
  const [blue, red] = HAZE_COLOURS.map((colour) => productFileKey(item, hazeBandId(colour)));
  return blue && red ? { blue: await reader.open({ key: blue }), red: await reader.open({ key: red }) } : undefined;
}

/** A row for each pass and each zone that it touches, oldest first. With a class map, one for each class in the zone. */
export async function* measureEntries(
  { catalog, index, classMap: given, splitsClasses, bounds = [], warn }: Measurer,
  entries: readonly IndexEntry[],
  product: string,
  zones: readonly Zone[],
): AsyncGenerator<Measured> {
  const reader = new ProductReader(catalog, index, KEPT_TILE_BYTES);
  const near = entries.filter((entry) => zones.some(({ bbox }) => boxesOverlap(bbox, entry.bbox)));
  const published = await reader.describe(
    near.filter((entry) => !index.isSuperseded(entry, product)),
    product,
  );
  if (warn) mixtureWarnings(published).forEach(warn);
  for (const pass of groupPasses(published)) {
    const { definition, item } = at(pass, 0);
    if (definition.isPicture)
      throw new UsageError(`${product} is a picture, which has no values. Choose another product.`);
    // Classes have no mean, so each gets a row with its area.
    const isOwnMap = !given && definition.classes && !definition.zonal && !definition.belongsTo;
    const opened = await mapConcurrently(pass, FILES_AT_ONCE, (layer) => reader.open(layer));
    const colours = await mapConcurrently(pass, FILES_AT_ONCE, (layer) => openColours(reader, layer));
    const isScene = item.properties['verdigrid:kind'] === undefined;
    const classMap = isOwnMap && splitsClasses ? { files: opened, classes: definition.classes ?? [] } : given;
    const tallies = new Map<Zone, PatchTally>();
    const tally = (zone: Zone, pixels: ZonePixels): void => {
      if (bounds.length === 0) return;
      const own = tallies.get(zone) ?? new PatchTally(zone, bounds);
      tallies.set(zone, own);
      own.add(pixels);
    };
    for await (const [zone, measures] of measureZones(zones, opened, classMap?.files, colours, tally)) {
      const ground =
        bounds.length > 0 ? groundByBound(zone, bounds, measures.get(Number.NaN), tallies.get(zone)) : undefined;
      tallies.delete(zone);
      // By the zone's own tiles, so that its row is the same whichever other zones are measured with it.
      const own = pass.filter((layer) => boxesOverlap(zone.bbox, layer.item.bbox));
      if (own.length === 0 && measures.size === 0) continue;
      const { datetime, period: [, end] = [] } = passDated(own.length > 0 ? own : pass);
      for (const value of measures.size > 0 ? [...measures.keys()].sort((a, b) => (a || 0) - (b || 0)) : [Number.NaN]) {
        const named =
          classMap?.classes.find((known) => known.value === value)?.title ??
          (Number.isNaN(value) ? null : String(value));
        const place = {
          zone: zone.id,
          name: zone.name,
          ...(classMap && { class: named }),
          datetime,
          ...(end && { end_datetime: end }),
          product,
          collection: (own[0]?.item ?? item).collection,
        };
        const values = measures.get(value);
        const colour = isScene && (values?.colour.figures() ?? { blue: null, red: null });
        yield { zone, ground, row: { ...place, ...zoneFigures(zone, values, definition), ...colour } };
      }
    }
  }
}
