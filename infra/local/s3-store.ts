// The emulator's store of objects, with S3's own listing. The emulator's would go through the whole bucket for each
// page, and sort by the locale, so that a later page could skip keys.
import type { buildApp } from 'fauxqs';

export type Stores = NonNullable<NonNullable<Parameters<typeof buildApp>[0]>['stores']>;
type Store = Stores['s3Store'];
type StoredObject = ReturnType<Store['listObjects']>['objects'][number];

const PAGE_KEYS = 1000;

// The package takes a store, but does not export its class.
const { S3Store } = (await import(new URL('s3/s3Store.js', import.meta.resolve('fauxqs')).href)) as {
  S3Store: new () => Store;
};

class SortedBucket extends Map<string, StoredObject> {
  readonly #keys: string[] = [];

  override set(key: string, object: StoredObject): this {
    if (!this.has(key)) this.#keys.splice(this.#placeOf(key), 0, key);
    return super.set(key, object);
  }

  override delete(key: string): boolean {
    if (this.has(key)) this.#keys.splice(this.#placeOf(key), 1);
    return super.delete(key);
  }

  /** The first `most` objects under `prefix` whose keys come after `after`. */
  page(prefix: string, after: string, most: number): StoredObject[] {
    const objects: StoredObject[] = [];
    for (let place = this.#placeOf(after < prefix ? prefix : `${after}\0`); objects.length < most; place++) {
      const object = this.get(this.#keys[place] ?? '');
      if (!object?.key.startsWith(prefix)) break;
      objects.push(object);
    }
    return objects;
  }

  #placeOf(key: string): number {
    let [low, high] = [0, this.#keys.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#keys[middle] ?? '') < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export class SortedStore extends S3Store {
  readonly #sorted = (this as unknown as { buckets: Map<string, SortedBucket> }).buckets;

  override createBucket(...[name, type]: Parameters<Store['createBucket']>): void {
    const isNew = !this.#sorted.has(name);
    super.createBucket(name, type);
    if (isNew) this.#sorted.set(name, new SortedBucket());
  }

  override listObjects(...[name, options = {}]: Parameters<Store['listObjects']>): ReturnType<Store['listObjects']> {
    const { prefix = '', maxKeys = PAGE_KEYS, marker = '', startAfter = marker, delimiter } = options;
    const bucket = this.#sorted.get(name);
    if (!bucket || delimiter) return super.listObjects(name, options);
    const objects = bucket.page(prefix, startAfter, maxKeys + 1);
    return { objects: objects.slice(0, maxKeys), commonPrefixes: [], isTruncated: objects.length > maxKeys };
  }
}
