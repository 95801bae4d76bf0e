// A catalog's products as maps: their legends, tiles, and values through time.
import { booleanIntersects } from '@turf/boolean-intersects';
import { unique } from '#core/arrays.ts';
import { mapConcurrently } from '#core/async.ts';
import { UsageError } from '#core/errors.ts';
import { geographicBounds, splitBounds, unwrapBounds } from '#core/geo/antimeridian.ts';
import type { Bounds } from '#core/geo/grid.ts';
import { type Point, rectangle } from '#core/geo/polygons.ts';
import { LIMITS } from '#core/limits.ts';
import type { Storage } from '#core/storage/storage.ts';
import { boundsOfTile, type MapTile } from '#core/tiles/mercator.ts';
import { mosaicTile } from '#core/tiles/mosaic.ts';
import { type ProductFile, ProductFiles } from '#core/tiles/product-files.ts';
import type { Item } from '../catalog/documents.ts';
import { dayOf } from '../catalog/item.ts';
import { itemKey, keyOfHref } from '../catalog/layout.ts';
import type { CatalogIndex } from '../index/catalog-index.ts';
import type { IndexEntry } from '../index/entries.ts';
import type { Filter } from '../index/filter.ts';
import { legendOf } from './legend.ts';
import type { History, ProductSummary } from './types.ts';

const SCENES_AT_ONCE = 32;

export type Selection = Filter & { product: string };

function fileOf(item: Item | undefined, product: string): string | undefined {
  const href = item?.assets[product]?.href;
  return item && href && keyOfHref(itemKey(item), href);
}

function boundsOfEntries(entries: readonly IndexEntry[]): Bounds {
  // A place's many passes have much the same box.
  const boxes = new Map(entries.map(({ bbox }) => [bbox.join(), bbox])).values();
  return geographicBounds([...boxes].flatMap(splitBounds).map((box) => [rectangle(box)]));
}

export class CatalogMaps {
  readonly #index: CatalogIndex;
  readonly #files: ProductFiles;

  constructor(catalog: Storage, index: CatalogIndex) {
    this.#index = index;
    this.#files = new ProductFiles(catalog);
  }

  /** Nothing, if no scene is selected. */
  async bounds(selection: Selection): Promise<Bounds | undefined> {
    const entries = await this.#index.select(selection);
    return entries.length > 0 ? boundsOfEntries(entries) : undefined;
  }

  /** That of the newest scene selected, or nothing if there is none. */
  async legend(selection: Selection): Promise<ReturnType<typeof legendOf> | undefined> {
    for await (const entry of this.#index.each(selection)) {
      const item = await this.#index.itemOf(entry);
      if (item && fileOf(item, selection.product)) return legendOf(item, selection.product);
    }
    return undefined;
  }

  async products(): Promise<ProductSummary[]> {
    const ids = new Set<string>();
    for (const { products } of await this.#index.entries()) for (const id of products) ids.add(id);
    const summaries = [...ids].map(async (product) => {
      const [legend, entries] = await Promise.all([this.legend({ product }), this.#index.select({ product })]);
      const days = unique(entries.filter(({ validShare }) => validShare > 0).map(dayOf)).reverse();
      return legend ? [{ ...legend, bounds: unwrapBounds(boundsOfEntries(entries)), days }] : [];
    });
    return (await Promise.all(summaries)).flat();
  }

  /** The latest valid value of each pixel, in physical units. */
  async tile(selection: Selection, tile: MapTile): Promise<Float32Array> {
    const entries = await this.#index.select({ ...selection, bbox: boundsOfTile(tile) });
    let opened = 0;
    const open = async (entry: IndexEntry): Promise<ProductFile | undefined> => {
      if (++opened > LIMITS.scenesInRequest)
        throw new UsageError(
          `datetime: this tile would need over ${LIMITS.scenesInRequest} scenes. Give a shorter period.`,
        );
      const key = fileOf(await this.#index.itemOf(entry), selection.product);
      return key ? this.#files.open(key) : undefined;
    };
    const sources = entries
      .filter(({ validShare }) => validShare > 0)
      .map((entry) => ({ bbox: entry.bbox, open: () => open(entry) }));
    return mosaicTile(sources, tile);
  }

  /** Of the latest scenes that saw a place. Each `href` is a key in the catalog. */
  async history(selection: Selection, place: Point): Promise<Pick<History, 'observations' | 'truncated'>> {
    const entries = await this.#index.select({ ...selection, bbox: [...place, ...place] });
    const latest = entries.slice(0, LIMITS.scenesInRequest).reverse();
    const observations = await mapConcurrently(latest, SCENES_AT_ONCE, async (entry) => {
      const item = await this.#index.itemOf(entry);
      const href =
        item &&
        booleanIntersects(item.geometry, { type: 'Point', coordinates: place }) &&
        fileOf(item, selection.product);
      const value = href ? await this.#files.valueAt(href, place) : undefined;
      const { datetime, collection, id } = entry;
      return href && value !== undefined ? [{ datetime, value, collection, item: id, href }] : [];
    });
    return { observations: observations.flat(), truncated: latest.length < entries.length };
  }
}
