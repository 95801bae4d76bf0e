// A catalog's products as maps: their legends, tiles, and values through time.
import { unique } from '#core/arrays.ts';
import { mapConcurrently } from '#core/async.ts';
import { UsageError } from '#core/errors.ts';
import { geographicBounds, unwrapBounds } from '#core/geo/antimeridian.ts';
import type { Bounds } from '#core/geo/grid.ts';
import { type Point, rectangle } from '#core/geo/polygons.ts';
import { LIMITS } from '#core/limits.ts';
import type { Storage } from '#core/storage/storage.ts';
import { boundsOfTile, type MapTile } from '#core/tiles/mercator.ts';
import { mosaicTile } from '#core/tiles/mosaic.ts';
import { ProductFiles } from '#core/tiles/product-files.ts';
import type { Item } from '../catalog/documents.ts';
import { dayOf } from '../catalog/item.ts';
import { itemKey, keyOfHref } from '../catalog/layout.ts';
import type { CatalogIndex } from '../index/catalog-index.ts';
import type { IndexEntry } from '../index/entries.ts';
import { type Filter, matching } from '../index/filter.ts';
import { legendOf } from './legend.ts';
import type { Observation, ProductSummary } from './types.ts';

const SCENES_AT_ONCE = 32;

export type Selection = Filter & { product: string };

function fileOf(item: Item | undefined, product: string): string | undefined {
  const href = item?.assets[product]?.href;
  return item && href && keyOfHref(itemKey(item), href);
}

export function boundsOfEntries(entries: readonly IndexEntry[]): Bounds {
  // A place's many passes have much the same box.
  const boxes = new Map(entries.map(({ bbox }) => [bbox.join(), bbox])).values();
  const parts = [...boxes].flatMap(([west, south, east, north]): Bounds[] =>
    west > east
      ? [
          [west, south, 180, north],
          [-180, south, east, north],
        ]
      : [[west, south, east, north]],
  );
  return geographicBounds(parts.map((box) => [rectangle(box)]));
}

export class CatalogMaps {
  readonly #index: CatalogIndex;
  readonly #files: ProductFiles;

  constructor(catalog: Storage, index: CatalogIndex) {
    this.#index = index;
    this.#files = new ProductFiles(catalog);
  }

  /** Newest first. */
  async select(filter: Filter): Promise<IndexEntry[]> {
    return matching(await this.#index.entries(), filter);
  }

  /** That of the newest scene selected, or nothing if there is none. */
  async legend(selection: Selection): Promise<ReturnType<typeof legendOf> | undefined> {
    for (const entry of await this.select(selection)) {
      const item = await this.#index.itemOf(entry);
      if (item && fileOf(item, selection.product)) return legendOf(item, selection.product);
    }
    return undefined;
  }

  async products(): Promise<ProductSummary[]> {
    const ids = new Set<string>();
    for (const { products } of await this.#index.entries()) for (const id of products) ids.add(id);
    const summaries = [...ids].map(async (product) => {
      const [legend, entries] = await Promise.all([this.legend({ product }), this.select({ product })]);
      const days = unique(entries.filter(({ validShare }) => validShare > 0).map(dayOf)).reverse();
      return legend ? [{ ...legend, bounds: unwrapBounds(boundsOfEntries(entries)), days }] : [];
    });
    return (await Promise.all(summaries)).flat();
  }

  /** The latest valid value of each pixel, in physical units. */
  async tile(selection: Selection, tile: MapTile): Promise<Float32Array> {
    const entries = await this.#selectFew({ ...selection, bbox: boundsOfTile(tile) });
    const sources = entries
      .filter(({ validShare }) => validShare > 0)
      .map((entry) => ({
        bbox: entry.bbox,
        open: async () => {
          const key = fileOf(await this.#index.itemOf(entry), selection.product);
          return key ? this.#files.open(key) : undefined;
        },
      }));
    return mosaicTile(sources, tile);
  }

  /** Each `href` is a key in the catalog. */
  async history(selection: Selection, [lon, lat]: Point): Promise<Observation[]> {
    const entries = await this.#selectFew({ ...selection, bbox: [lon, lat, lon, lat] });
    const observations = await mapConcurrently(entries.reverse(), SCENES_AT_ONCE, async (entry) => {
      const href = fileOf(await this.#index.itemOf(entry), selection.product);
      const value = href ? await this.#files.valueAt(href, [lon, lat]) : undefined;
      const { datetime, collection, id } = entry;
      return href && value !== undefined ? [{ datetime, value, collection, item: id, href }] : [];
    });
    return observations.flat();
  }

  async #selectFew(selection: Selection): Promise<IndexEntry[]> {
    const entries = await this.select(selection);
    if (entries.length <= LIMITS.scenesInRequest) return entries;
    throw new UsageError(
      `datetime: ${entries.length} scenes lie here in that time, and the limit is ${LIMITS.scenesInRequest}. Give a shorter period.`,
    );
  }
}
