import { at } from '@verdigrid/core/arrays';
import { collect, mapConcurrently } from '@verdigrid/core/async';
import { UsageError } from '@verdigrid/core/errors';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import type { ProductClass } from '@verdigrid/core/products/definition';
import { HAZE_COLOURS, hazeBandId } from '@verdigrid/core/products/haze-bands';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { ColourFiles } from '@verdigrid/methods/zones/colours';
import { type Ground, groundByBound } from '@verdigrid/methods/zones/ground';
import { measureZones, type ZoneMeasures } from '@verdigrid/methods/zones/measure';
import type { Bound } from '@verdigrid/methods/zones/patches';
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
  /** For one measuring after another, which then share what they have decoded. */
  reader?: ProductReader;
  classMap?: ClassMap | undefined;
  /** Not for what is published, which has one row for a zone. */
  splitsClasses?: boolean;
  bounds?: readonly Bound[];
  warn?: (warning: string) => void;
  /** For a few small zones, where the time goes in waiting for storage. Each pass's rows are then held until it is done. */
  passesAtOnce?: number;
}

export async function openColours(reader: ProductReader, { item }: PublishedProduct): Promise<ColourFiles | undefined> {
  const [blue, red] = HAZE_COLOURS.map((colour) => productFileKey(item, hazeBandId(colour)));
  return blue && red ? { blue: await reader.open({ key: blue }), red: await reader.open({ key: red }) } : undefined;
}

export const openReader = ({ catalog, index, reader }: Measurer): ProductReader =>
  reader ?? new ProductReader(catalog, index, KEPT_TILE_BYTES);

/** The passes that have a product, oldest first, without what later versions have superseded. */
export async function readPasses(
  reader: ProductReader,
  entries: readonly IndexEntry[],
  product: string,
): Promise<PublishedProduct[][]> {
  const current = entries.filter((entry) => !reader.index.isSuperseded(entry, product));
  const published = await reader.describe(current, product);
  if (published.some(({ definition }) => definition.isPicture))
    throw new UsageError(`${product} is a picture, which has no values. Choose another product.`);
  return groupPasses(published);
}

/** One zone's row in a pass. With a class map, one for each class in the zone. */
export function toRows(
  pass: readonly PublishedProduct[],
  { zone, byClass, tally }: ZoneMeasures,
  bounds: readonly Bound[],
  classMap?: ClassMap,
): Measured[] {
  const { definition, item } = at(pass, 0);
  const isScene = item.properties['verdigrid:kind'] === undefined;
  const ground = bounds.length > 0 ? groundByBound(zone, bounds, byClass.get(Number.NaN), tally) : undefined;
  // By the zone's own tiles, so that its row is the same whichever other zones are measured with it.
  const own = pass.filter((layer) => boxesOverlap(zone.bbox, layer.item.bbox));
  if (own.length === 0 && byClass.size === 0) return [];
  const { datetime, period: [, end] = [] } = passDated(own.length > 0 ? own : pass);
  const classes = byClass.size > 0 ? [...byClass.keys()].sort((a, b) => (a || 0) - (b || 0)) : [Number.NaN];
  return classes.map((value) => {
    const named =
      classMap?.classes.find((known) => known.value === value)?.title ?? (Number.isNaN(value) ? null : String(value));
    const place = {
      zone: zone.id,
      name: zone.name,
      ...(classMap && { class: named }),
      datetime,
      ...(end && { end_datetime: end }),
      product: definition.id,
      collection: (own[0]?.item ?? item).collection,
    };
    const values = byClass.get(value);
    const colour = isScene && (values?.colour.figures() ?? { blue: null, red: null });
    return { zone, ground, row: { ...place, ...zoneFigures(zone, values, definition), ...colour } };
  });
}

/** The rows of each pass and each zone that it touches, oldest first. */
export async function* measureEntries(
  measurer: Measurer,
  entries: readonly IndexEntry[],
  product: string,
  zones: readonly Zone[],
): AsyncGenerator<Measured> {
  const { classMap: given, splitsClasses, bounds = [], warn, passesAtOnce } = measurer;
  const reader = openReader(measurer);
  const near = entries.filter((entry) => zones.some(({ bbox }) => boxesOverlap(bbox, entry.bbox)));
  const passes = await readPasses(reader, near, product);
  if (warn) mixtureWarnings(passes.flat()).forEach(warn);
  async function* measurePass(pass: readonly PublishedProduct[]): AsyncGenerator<Measured> {
    const { definition } = at(pass, 0);
    // Classes have no mean, so each gets a row with its area.
    const isOwnMap = !given && definition.classes && !definition.zonal && !definition.belongsTo;
    const files = await mapConcurrently(pass, FILES_AT_ONCE, (layer) => reader.open(layer));
    const colourFiles = await mapConcurrently(pass, FILES_AT_ONCE, (layer) => openColours(reader, layer));
    const classMap = isOwnMap && splitsClasses ? { files, classes: definition.classes ?? [] } : given;
    for await (const measures of measureZones(zones, { files, classMaps: classMap?.files, colourFiles, bounds }))
      yield* toRows(pass, measures, bounds, classMap);
  }
  if (passesAtOnce) yield* (await mapConcurrently(passes, passesAtOnce, (pass) => collect(measurePass(pass)))).flat();
  else for (const pass of passes) yield* measurePass(pass);
}
