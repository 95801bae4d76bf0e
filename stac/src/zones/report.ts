import { at } from '#core/arrays.ts';
import { mapConcurrently } from '#core/async.ts';
import { UsageError } from '#core/errors.ts';
import { boxesOverlap } from '#core/geo/grid.ts';
import type { ProductClass } from '#core/products/definition.ts';
import type { Storage } from '#core/storage/storage.ts';
import { type ProductFile, ProductFiles } from '#core/tiles/product-files.ts';
import type { Distribution } from '#core/zones/distribution.ts';
import { measureZones } from '#core/zones/measure.ts';
import { figuresOf } from '#core/zones/row.ts';
import type { Zone } from '#core/zones/zones.ts';
import { layerOf, passesOf } from '../catalog/layers.ts';
import { mixtureWarnings } from '../catalog/methods.ts';
import type { CatalogIndex } from '../index/catalog-index.ts';
import type { IndexEntry } from '../index/entries.ts';
import type { ZoneRow } from '../maps/types.ts';

const FILES_AT_ONCE = 16;
/** Enough for the tiles that lie under the overlap of two scenes. */
const KEPT_TILE_BYTES = 96 * 2 ** 20;

export interface Measured {
  zone: Zone;
  row: ZoneRow;
  /** Absent where the zone has no valid pixel. */
  values: Distribution | undefined;
}

export interface ClassMap {
  /** Of which the first with a value counts. */
  files: ProductFile[];
  classes: readonly Pick<ProductClass, 'value' | 'title'>[];
}

interface Measurer {
  catalog: Storage;
  index: CatalogIndex;
  classMap?: ClassMap | undefined;
  /** Not for what is published, which has one row for a zone. */
  splitsClasses?: boolean;
  warn?: (warning: string) => void;
}

/** A row for each pass and each zone that it touches, oldest first. With a class map, one for each class in the zone. */
export async function* measureEntries(
  { catalog, index, classMap: given, splitsClasses, warn }: Measurer,
  entries: readonly IndexEntry[],
  product: string,
  zones: readonly Zone[],
): AsyncGenerator<Measured> {
  const files = new ProductFiles(catalog, KEPT_TILE_BYTES);
  const near = entries.filter((entry) => zones.some(({ bbox }) => boxesOverlap(bbox, entry.bbox)));
  const items = await mapConcurrently(near, FILES_AT_ONCE, (entry) => index.itemOf(entry));
  const layers = items.flatMap((item) => layerOf(item, product) ?? []);
  if (warn) mixtureWarnings(layers).forEach(warn);
  for (const pass of passesOf(layers)) {
    const { definition, item } = at(pass, 0);
    if (definition.isPicture)
      throw new UsageError(`${product} is a picture, which has no values. Choose another product.`);
    // Classes have no mean, so each gets a row with its area.
    const isOwnMap = !given && definition.classes && !definition.zonal && !definition.belongsTo;
    const datetime = at(pass.map((layer) => layer.item.properties.datetime).sort(), 0);
    const end = item.properties.end_datetime;
    const opened = await mapConcurrently(pass, FILES_AT_ONCE, ({ key }) => files.open(key));
    const classMap = isOwnMap && splitsClasses ? { files: opened, classes: definition.classes ?? [] } : given;
    for await (const [zone, measures] of measureZones(zones, opened, classMap?.files)) {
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
          collection: item.collection,
        };
        yield {
          zone,
          values: measures.get(value),
          row: { ...place, ...figuresOf(zone, measures.get(value), definition) },
        };
      }
    }
  }
}
