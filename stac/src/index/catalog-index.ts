// A running server's view of a catalog: the whole index in memory, and the items that were lately used.
import { groupBy, unique } from '@verdigrid/core/arrays';
import { mapConcurrently } from '@verdigrid/core/async';
import { newCache } from '@verdigrid/core/cache';
import { readDocument } from '@verdigrid/core/storage/documents';
import { listAll, type Storage, type StoredObject } from '@verdigrid/core/storage/storage';
import { type Item, itemSchema } from '../catalog/documents.ts';
import { utcDay } from '../catalog/item.ts';
import { INDEX, itemKey } from '../catalog/layout.ts';
import { type IndexEntry, indexFileSchema, newestFirst } from './entries.ts';
import { type Filter, matchesFilter } from './filter.ts';
import { findSuperseded } from './superseded.ts';

const READS_AT_ONCE = 48;
const KEPT_ITEMS = 2500;
/** S3 gives times in whole seconds, so a file that was read this soon after a write may change unseen. */
const SETTLING_MS = 5000;

interface IndexFile {
  stamp: string | undefined;
  entries: IndexEntry[];
}

/** Nothing where scenes have the product. Else the collection that has most of it, such as that of a drought index. */
export function usualCollection(entries: readonly IndexEntry[], product: string): string | undefined {
  const counts = new Map<string, number>();
  for (const { products, kind, collection } of entries) {
    if (!products.includes(product)) continue;
    if (!kind) return undefined;
    counts.set(collection, (counts.get(collection) ?? 0) + 1);
  }
  return [...counts].sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1))[0]?.[0];
}

export class CatalogIndex {
  readonly #catalog: Storage;
  readonly #maxAgeMs: number;
  readonly #items = newCache<{ item: Item | undefined }>(KEPT_ITEMS);
  #files = new Map<string, IndexFile>();
  #entries: IndexEntry[] = [];
  #byId = new Map<string, IndexEntry[]>();
  /** Found on first use, since a search does without. */
  #superseded: Map<string, string[]> | undefined;
  #checked = -Infinity;
  #checking: Promise<void> | undefined;

  /** `maxAgeMs` is how long a newly published scene may go unnoticed. */
  constructor(catalog: Storage, maxAgeMs: number) {
    this.#catalog = catalog;
    this.#maxAgeMs = maxAgeMs;
  }

  /** Newest first. */
  async entries(): Promise<readonly IndexEntry[]> {
    // A listing that is under way may have begun before a write that the caller knows of.
    if (this.#maxAgeMs === 0) await this.#checking?.catch(() => {});
    if (Date.now() - this.#checked >= this.#maxAgeMs) {
      this.#checking ??= this.#catchUp().finally(() => {
        this.#checking = undefined;
      });
      await this.#checking;
    }
    return this.#entries;
  }

  /** Newest first. */
  async select(filter: Filter): Promise<IndexEntry[]> {
    const all = await this.entries();
    // Each tile of an item comes here, and must not cost a pass over the whole index.
    const named = unique(filter.ids ?? []).flatMap((id) => this.#byId.get(id) ?? []);
    return (filter.ids?.length ? named.sort(newestFirst) : all).filter(matchesFilter(filter));
  }

  /** Whether a later version of the scene has the product too, as of the latest call of `entries`. */
  isSuperseded({ collection, id }: IndexEntry, product: string): boolean {
    this.#superseded ??= new Map(
      [...findSuperseded(this.#entries)].map(([entry, products]) => [`${entry.collection}/${entry.id}`, products]),
    );
    return this.#superseded.get(`${collection}/${id}`)?.includes(product) ?? false;
  }

  /** Newest first, and only as far as the caller reads. */
  async *each(filter: Filter): AsyncGenerator<IndexEntry> {
    const isWanted = matchesFilter(filter);
    for (const entry of filter.ids ? await this.select(filter) : await this.entries()) if (isWanted(entry)) yield entry;
  }

  /** Nothing, if the item has since been removed, or moved to a day under which it is listed again. */
  async loadItem(entry: IndexEntry): Promise<Item | undefined> {
    const key = itemKey(entry);
    const { item } = await this.#items(`${entry.hash} ${key}`, async () => ({
      item: await readDocument(this.#catalog, key, itemSchema),
    }));
    return item && utcDay(item.properties) === utcDay(entry) ? item : undefined;
  }

  async #catchUp(): Promise<void> {
    const listed = await listAll(this.#catalog, INDEX);
    const files = await mapConcurrently(
      listed.filter(({ key }) => key.endsWith('.json')),
      READS_AT_ONCE,
      async (object) => [object.key, await this.#current(object)] as const,
    );
    if (files.length !== this.#files.size || files.some(([key, file]) => file !== this.#files.get(key))) {
      this.#entries = files.flatMap(([, { entries }]) => entries).sort(newestFirst);
      this.#superseded = undefined;
      this.#byId = groupBy(this.#entries, ({ id }) => id);
    }
    this.#files = new Map(files);
    this.#checked = Date.now();
  }

  async #current({ key, size, modified }: StoredObject): Promise<IndexFile> {
    const stamp = `${size} ${modified.getTime()}`;
    const cached = this.#files.get(key);
    if (cached?.stamp === stamp) return cached;
    const isSettled = Date.now() - modified.getTime() > SETTLING_MS;
    const file = await readDocument(this.#catalog, key, indexFileSchema);
    return { stamp: isSettled ? stamp : undefined, entries: file?.entries ?? [] };
  }
}
