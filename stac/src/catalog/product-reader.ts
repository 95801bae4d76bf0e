// The one way to read a catalog's products back: which items have them, what they are, and their pixels.

import { mapConcurrently } from '@verdigrid/core/async';
import { localDay } from '@verdigrid/core/days';
import type { Point } from '@verdigrid/core/geo/polygons';
import { LIMITS } from '@verdigrid/core/limits';
import { type ProductFile, ProductFiles } from '@verdigrid/core/rasters/product-files';
import type { Storage } from '@verdigrid/core/storage/storage';
import { CatalogIndex, usualCollection } from '../index/catalog-index.ts';
import { catalogProductId, type IndexEntry } from '../index/entries.ts';
import type { Filter } from '../index/filter.ts';
import { ringsOf } from '../index/footprints.ts';
import { Place } from '../index/place.ts';
import type { PointObservation } from './point-observation.ts';
import { groupPasses, type PublishedProduct, passDated, publishedProduct } from './published-product.ts';

const ITEMS_AT_ONCE = 32;

export type Selection = Filter & { product: string };

export class ProductReader {
  readonly catalog: Storage;
  readonly index: CatalogIndex;
  readonly #files: ProductFiles;

  /** By default the index is read once, as suits a command. `keptBytes` bounds the cache of decoded tiles. */
  constructor(catalog: Storage, index = new CatalogIndex(catalog, Infinity), keptBytes?: number) {
    this.catalog = catalog;
    this.index = index;
    this.#files = new ProductFiles(catalog, keptBytes);
  }

  /** The id that a product's name stands for here. */
  async productId(name: string): Promise<string> {
    return catalogProductId(await this.index.entries(), name);
  }

  /** Unless collections are named, scenes are never mixed with what is made from them. */
  async narrow(selection: Selection): Promise<Selection> {
    if (selection.collections?.length) return selection;
    const collection = usualCollection(await this.index.entries(), selection.product);
    return collection === undefined ? { ...selection, onlyScenes: true } : { ...selection, collections: [collection] };
  }

  /** Newest first; of two periods that begin together, the longer. A superseded scene is given only if it is named. */
  async select(selection: Selection): Promise<IndexEntry[]> {
    const entries = await this.index.select(await this.narrow(selection));
    if (selection.ids) return entries;
    const falling = (a: string, b: string): number => Number(a < b) - Number(a > b);
    const end = ({ kind, period }: IndexEntry): string => (kind && period?.[1]) || '';
    return entries
      .filter((entry) => !this.index.isSuperseded(entry, selection.product))
      .sort((a, b) => falling(a.datetime, b.datetime) || falling(end(a), end(b)));
  }

  /** The product in each of the items that has it, in their order. */
  async describe(entries: readonly IndexEntry[], product: string): Promise<PublishedProduct[]> {
    const items = await mapConcurrently(entries, ITEMS_AT_ONCE, (entry) => this.index.loadItem(entry));
    return items.flatMap((item) => publishedProduct(item, product) ?? []);
  }

  open({ key }: Pick<PublishedProduct, 'key'>): Promise<ProductFile> {
    return this.#files.open(key);
  }

  /** One for each of the latest passes that saw a place, oldest first. Each `href` is a key in the catalog. */
  async history(selection: Selection, place: Point): Promise<{ observations: PointObservation[]; truncated: boolean }> {
    const { product } = selection;
    const entries = await this.select({ ...selection, bbox: [...place, ...place] });
    const latest = entries.slice(0, LIMITS.scenesInRequest).reverse();
    const point = new Place({ type: 'Point', coordinates: place });
    const over = (await this.describe(latest, product)).filter(({ item }) => point.meets(ringsOf(item.geometry)));
    const observations = await mapConcurrently(groupPasses(over), ITEMS_AT_ONCE, (pass) => this.#observe(pass, place));
    return { observations: observations.flat(), truncated: latest.length < entries.length };
  }

  /** From the first of a pass's layers that has a value there. */
  async #observe(pass: readonly PublishedProduct[], place: Point): Promise<PointObservation[]> {
    const dated = passDated(pass);
    const when = { datetime: dated.datetime, day: localDay(dated) };
    const masked: PointObservation[] = [];
    for (const { key: href, item, definition } of pass) {
      const value = await this.#files.valueAt(href, place);
      if (value === undefined) continue;
      const known = definition.classes?.find((other) => other.value === value);
      const seen = {
        ...when,
        value,
        ...(known && { class: known.title }),
        collection: item.collection,
        item: item.id,
        href,
      };
      if (value !== null) return [seen];
      masked.push(seen);
    }
    return masked.slice(0, 1);
  }
}
