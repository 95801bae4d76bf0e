// A catalog's products as maps: their legends and tiles.

import { groupBy, unique } from '@verdigrid/core/arrays';
import { localDay } from '@verdigrid/core/days';
import { UsageError } from '@verdigrid/core/errors';
import { unwrapBounds } from '@verdigrid/core/geo/antimeridian';
import type { Bounds } from '@verdigrid/core/geo/grid';
import { LIMITS } from '@verdigrid/core/limits';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import type { ProductReader, Selection } from '@verdigrid/stac/catalog/product-reader';
import { mosaicOrder, type PublishedProduct } from '@verdigrid/stac/catalog/published-product';
import { type CatalogIndex, usualCollection } from '@verdigrid/stac/index/catalog-index';
import { boundsOfEntries, type IndexEntry } from '@verdigrid/stac/index/entries';
import type { Legend, ProductSummary } from '../responses.ts';
import { boundsOfTile, type MapTile } from '../tiles/mercator.ts';
import { type MosaicSource, mosaicTile } from '../tiles/mosaic.ts';
import { checkSameClasses, productLegend } from './legend.ts';

export class CatalogMaps {
  readonly reader: ProductReader;
  readonly #index: CatalogIndex;

  constructor(reader: ProductReader) {
    this.reader = reader;
    this.#index = reader.index;
  }

  /** Nothing, if no scene is selected. */
  async bounds(selection: Selection): Promise<Bounds | undefined> {
    const entries = await this.reader.select(selection);
    return entries.length > 0 ? boundsOfEntries(entries) : undefined;
  }

  async usualCollection(product: string): Promise<string | undefined> {
    return usualCollection(await this.#index.entries(), product);
  }

  async holdsScenes(collection: string): Promise<boolean> {
    return (await this.#index.entries()).some((entry) => entry.collection === collection && !entry.kind);
  }

  async #firstLegend(
    entries: AsyncIterable<IndexEntry> | Iterable<IndexEntry>,
    product: string,
  ): Promise<ReturnType<typeof productLegend> | undefined> {
    for await (const entry of entries) {
      const [published] = await this.reader.describe([entry], product);
      if (published) return productLegend(published);
    }
    return undefined;
  }

  /** That of the newest item selected, or nothing if there is none. */
  async legend(selection: Selection): Promise<ReturnType<typeof productLegend> | undefined> {
    return this.#firstLegend(this.#index.each(await this.reader.narrow(selection)), selection.product);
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
          const days = unique(entries.filter(({ validShare }) => validShare > 0).map(localDay)).sort();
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
    const entries = await this.reader.select({ ...selection, bbox: boundsOfTile(tile) });
    let opened = 0;
    const open = (layer: PublishedProduct): Promise<ProductFile> => {
      if (++opened > LIMITS.scenesInRequest)
        throw new UsageError(
          `datetime: this tile would need over ${LIMITS.scenesInRequest} scenes. Give a shorter period.`,
        );
      if (classes) checkSameClasses(layer.item, selection.product, classes);
      return this.reader.open(layer);
    };
    const toSources = async (some: IndexEntry[]): Promise<MosaicSource[]> =>
      mosaicOrder(await this.reader.describe(some, selection.product)).map((layer) => ({
        bbox: layer.item.bbox,
        open: () => open(layer),
      }));
    // Only the items tell the order within a pass. Taking whole days keeps each pass together, and reads few of them.
    const clear = entries.filter(({ validShare }) => validShare > 0);
    return mosaicTile([...groupBy(clear, localDay).values()], toSources, tile);
  }
}
