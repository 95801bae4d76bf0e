// One page of a search. The index finds and orders the candidates; only their items are read, for the exact footprint.

import { booleanIntersects } from '@turf/boolean-intersects';
import { splitBounds } from '@verdigrid/core/geo/antimeridian';
import { positionsIn, toGeometry } from '@verdigrid/core/geo/geojson';
import type { Bounds } from '@verdigrid/core/geo/grid';
import { boundsOfPoints, rectangle } from '@verdigrid/core/geo/polygons';
import type { Geometry } from 'geojson';
import type { Item } from '../catalog/documents.ts';
import type { CatalogIndex } from './catalog-index.ts';
import { type IndexEntry, newestFirst } from './entries.ts';
import type { Filter } from './filter.ts';

/** By their names in STAC. */
export const NUMBER_FIELDS = { 'eo:cloud_cover': 'cloudCover', 'verdigrid:valid_share': 'validShare' } as const;
export const SORT_FIELDS = {
  datetime: 'datetime',
  id: 'id',
  collection: 'collection',
  updated: 'updated',
  ...NUMBER_FIELDS,
} as const;

export const COMPARISONS = {
  eq: (value, bound) => value === bound,
  neq: (value, bound) => value !== bound,
  lt: (value, bound) => value < bound,
  lte: (value, bound) => value <= bound,
  gt: (value, bound) => value > bound,
  gte: (value, bound) => value >= bound,
} satisfies Record<string, (value: number, bound: number) => boolean>;

export interface Sort {
  field: keyof typeof SORT_FIELDS;
  direction: 'asc' | 'desc';
}

/** A place in the order. Paging from it neither repeats nor skips an item when others are published meanwhile. */
export type Cursor = Partial<Pick<IndexEntry, (typeof SORT_FIELDS)[keyof typeof SORT_FIELDS]>>;

export interface ItemSearch extends Filter {
  intersects?: Geometry | undefined;
  query?: Partial<Record<keyof typeof NUMBER_FIELDS, Partial<Record<keyof typeof COMPARISONS, number>>>> | undefined;
  sortby?: readonly Sort[] | undefined;
  limit: number;
  after?: Cursor | undefined;
}

type Order = (a: Cursor, b: Cursor) => number;

/** An item that lacks a field comes last, in either direction. */
function toComparator(sortby: readonly Sort[]): Order {
  const keys = sortby.map(({ field, direction }) => ({
    name: SORT_FIELDS[field],
    sign: direction === 'asc' ? 1 : -1,
  }));
  return (a, b) => {
    for (const { name, sign } of keys) {
      const [first, second] = [a[name], b[name]];
      if (first === second) continue;
      if (first === undefined || second === undefined) return first === undefined ? 1 : -1;
      return first < second ? -sign : sign;
    }
    return newestFirst(a, b);
  };
}

/** Sorts only as far as the caller reads. A page of 100,000 candidates then takes one pass. */
function* inOrder(entries: readonly IndexEntry[], order: Order, after: Cursor | undefined): Generator<IndexEntry> {
  for (let [size, passed] = [128, after]; ; size *= 8) {
    let best: IndexEntry[] = [];
    let worst: IndexEntry | undefined;
    for (const entry of entries) {
      if ((worst && order(entry, worst) > 0) || (passed && order(entry, passed) <= 0)) continue;
      if (best.push(entry) < 2 * size) continue;
      best = best.sort(order).slice(0, size);
      worst = best.at(-1);
    }
    best = best.sort(order).slice(0, size);
    yield* best;
    if (best.length < size) return;
    passed = best.at(-1);
  }
}

function boxGeometry(bounds: Bounds): Geometry {
  const [west, south, east, north] = bounds;
  if (west === east && south === north) return { type: 'Point', coordinates: [west, south] };
  return toGeometry(splitBounds(bounds).map((box) => [rectangle(box)]));
}

async function findCandidates(index: CatalogIndex, search: ItemSearch): Promise<IndexEntry[]> {
  const bbox = search.intersects ? boundsOfPoints(positionsIn(search.intersects)) : search.bbox;
  const conditions = Object.entries(search.query ?? {}).flatMap(([field, bounds]) =>
    Object.entries(bounds).map(([operator, bound]) => {
      const [name, holds] = [
        NUMBER_FIELDS[field as keyof typeof NUMBER_FIELDS],
        COMPARISONS[operator as keyof typeof COMPARISONS],
      ];
      return (entry: IndexEntry): boolean => entry[name] !== undefined && holds(entry[name], bound);
    }),
  );
  return conditions.reduce((kept, condition) => kept.filter(condition), await index.select({ ...search, bbox }));
}

export async function searchItems(index: CatalogIndex, search: ItemSearch): Promise<{ items: Item[]; next?: Cursor }> {
  const { intersects, bbox, limit } = search;
  const place = intersects ?? (bbox && boxGeometry(bbox));
  const candidates = inOrder(await findCandidates(index, search), toComparator(search.sortby ?? []), search.after);

  // One more than the limit tells whether there is a next page.
  const found: { entry: IndexEntry; item: Item }[] = [];
  for (let isExhausted = false; found.length <= limit && !isExhausted; ) {
    const batch: IndexEntry[] = [];
    while (batch.length <= limit && !isExhausted) {
      const { done, value } = candidates.next();
      if (done) isExhausted = true;
      else if (!intersects || booleanIntersects(boxGeometry(value.bbox), intersects)) batch.push(value);
    }
    const read = await Promise.all(batch.map(async (entry) => ({ entry, item: await index.loadItem(entry) })));
    for (const { entry, item } of read) {
      if (item && (!place || booleanIntersects(item.geometry, place))) found.push({ entry, item });
    }
  }

  const items = found.slice(0, limit).map(({ item }) => item);
  const last = found.length > limit ? found[limit - 1]?.entry : undefined;
  return last
    ? { items, next: Object.fromEntries(Object.values(SORT_FIELDS).map((name) => [name, last[name]])) }
    : { items };
}
