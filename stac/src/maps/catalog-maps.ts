// A catalog's products as maps: their legends, tiles, and values through time.
import { booleanIntersects } from '@turf/boolean-intersects';
import { groupBy, unique } from '#core/arrays.ts';
import { mapConcurrently } from '#core/async.ts';
import { UsageError } from '#core/errors.ts';
import { unwrapBounds } from '#core/geo/antimeridian.ts';
import type { Bounds } from '#core/geo/grid.ts';
import type { Point } from '#core/geo/polygons.ts';
import { LIMITS } from '#core/limits.ts';
import type { Storage } from '#core/storage/storage.ts';
import { boundsOfTile, type MapTile } from '#core/tiles/mercator.ts';
import { mosaicTile } from '#core/tiles/mosaic.ts';
import { type ProductFile, ProductFiles } from '#core/tiles/product-files.ts';
import { dayOf } from '../catalog/item.ts';
import { fileOf, layerOf } from '../catalog/layers.ts';
import { type CatalogIndex, usualCollection } from '../index/catalog-index.ts';
import { boundsOfEntries, type IndexEntry } from '../index/entries.ts';
import type { Filter } from '../index/filter.ts';
import { checkSameClasses, classesOf, legendOf } from './legend.ts';
import type { History, Legend, ProductSummary } from './types.ts';

const SCENES_AT_ONCE = 32;

export type Selection = Filter & { product: string };

export class CatalogMaps {
  readonly #index: CatalogIndex;
  readonly #files: ProductFiles;

  constructor(catalog: Storage, index: CatalogIndex) {
    this.#index = index;
    this.#files = new ProductFiles(catalog);
  }

  /** Nothing, if no scene is selected. */
  async bounds(selection: Selection): Promise<Bounds | undefined> {
    const entries = await this.#index.select(await this.#narrow(selection));
    return entries.length > 0 ? boundsOfEntries(entries) : undefined;
  }

  async usualCollection(product: string): Promise<string | undefined> {
    return usualCollection(await this.#index.entries(), product);
  }

  async holdsScenes(collection: string): Promise<boolean> {
    return (await this.#index.entries()).some((entry) => entry.collection === collection && !entry.kind);
  }

  /** Unless collections are named, scenes are never mixed with what is made from them. */
  async #narrow(selection: Selection): Promise<Selection> {
    if (selection.collections?.length) return selection;
    const collection = await this.usualCollection(selection.product);
    return collection === undefined ? { ...selection, onlyScenes: true } : { ...selection, collections: [collection] };
  }

  async #firstLegend(
    entries: AsyncIterable<IndexEntry> | Iterable<IndexEntry>,
    product: string,
  ): Promise<ReturnType<typeof legendOf> | undefined> {
    for await (const entry of entries) {
      const layer = layerOf(await this.#index.itemOf(entry), product);
      if (layer) return legendOf(layer);
    }
    return undefined;
  }

  /** That of the newest item selected, or nothing if there is none. */
  async legend(selection: Selection): Promise<ReturnType<typeof legendOf> | undefined> {
    return this.#firstLegend(this.#index.each(await this.#narrow(selection)), selection.product);
  }

  /** Those of the scenes, then those of each collection that is made from them. */
  async products(): Promise<ProductSummary[]> {
    const shown = (await this.#index.entries()).filter(({ kind }) => kind !== 'reference');
    const sources = [...groupBy(shown, ({ kind, collection }) => kind && collection)];
    const summaries = sources
      .sort(([a], [b]) => Number(a !== undefined) - Number(b !== undefined))
      .flatMap(([collection, all]) =>
        unique(all.flatMap(({ products }) => products)).map(async (product) => {
          const entries = all.filter(({ products }) => products.includes(product));
          const legend = await this.#firstLegend(entries, product);
          const days = unique(entries.filter(({ validShare }) => validShare > 0).map(dayOf)).reverse();
          const collections = unique(entries.map((entry) => entry.collection));
          return legend
            ? [{ ...legend, collection, collections, zones: [], bounds: unwrapBounds(boundsOfEntries(entries)), days }]
            : [];
        }),
      );
    return (await Promise.all(summaries)).flat();
  }

  /** The latest valid value of each pixel, in physical units. `classes` are those that it will be drawn as. */
  async tile(selection: Selection, tile: MapTile, classes?: Legend['classes']): Promise<Float32Array> {
    const entries = await this.#index.select({ ...(await this.#narrow(selection)), bbox: boundsOfTile(tile) });
    let opened = 0;
    const open = async (entry: IndexEntry): Promise<ProductFile | undefined> => {
      if (++opened > LIMITS.scenesInRequest)
        throw new UsageError(
          `datetime: this tile would need over ${LIMITS.scenesInRequest} scenes. Give a shorter period.`,
        );
      const item = await this.#index.itemOf(entry);
      if (item && classes) checkSameClasses(item, selection.product, classes);
      const key = fileOf(item, selection.product);
      return key ? this.#files.open(key) : undefined;
    };
    const sources = entries
      .filter(({ validShare }) => validShare > 0)
      .map((entry) => ({ bbox: entry.bbox, open: () => open(entry) }));
    return mosaicTile(sources, tile);
  }

  /** Of the latest scenes that saw a place. Each `href` is a key in the catalog. */
  async history(selection: Selection, place: Point): Promise<Pick<History, 'observations' | 'truncated'>> {
    const entries = await this.#index.select({ ...(await this.#narrow(selection)), bbox: [...place, ...place] });
    const latest = entries.slice(0, LIMITS.scenesInRequest).reverse();
    const observations = await mapConcurrently(latest, SCENES_AT_ONCE, async (entry) => {
      const item = await this.#index.itemOf(entry);
      const href =
        item &&
        booleanIntersects(item.geometry, { type: 'Point', coordinates: place }) &&
        fileOf(item, selection.product);
      const value = href ? await this.#files.valueAt(href, place) : undefined;
      const { datetime, collection, id } = entry;
      if (!href || value === undefined) return [];
      const known = classesOf(item, selection.product).find((other) => other.value === value);
      return [{ datetime, value, ...(known && { class: known.title }), collection, item: id, href }];
    });
    return { observations: observations.flat(), truncated: latest.length < entries.length };
  }
}
