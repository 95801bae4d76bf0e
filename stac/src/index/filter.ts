// What the index alone can tell of an item.
import type { Bounds } from '#core/geo/grid.ts';
import type { IndexEntry } from './entries.ts';

/** In UTC. Both ends count, and an absent one is open. */
export interface Interval {
  from?: string | undefined;
  to?: string | undefined;
}

export interface Filter {
  bbox?: Bounds | undefined;
  datetime?: Interval | undefined;
  collections?: readonly string[] | undefined;
  ids?: readonly string[] | undefined;
  product?: string | undefined;
}

/** In degrees. Either box may cross the antimeridian, and boxes that only touch do overlap. */
export function boxesOverlap(a: Bounds, b: Bounds): boolean {
  if (a[1] > b[3] || b[1] > a[3]) return false;
  const crossings = Number(a[0] > a[2]) + Number(b[0] > b[2]);
  if (crossings === 0) return a[0] <= b[2] && b[0] <= a[2];
  return crossings === 2 || a[0] <= b[2] || b[0] <= a[2];
}

function isDuring({ datetime, period }: IndexEntry, { from, to }: Interval): boolean {
  return (!from || (period?.[1] ?? datetime) >= from) && (!to || (period?.[0] ?? datetime) <= to);
}

export function matcherOf(filter: Filter): (entry: IndexEntry) => boolean {
  const { bbox, datetime, product } = filter;
  const [collections, ids] = [filter.collections, filter.ids].map((names) => names?.length && new Set(names));
  return (entry) =>
    (!bbox || boxesOverlap(entry.bbox, bbox)) &&
    (!datetime || isDuring(entry, datetime)) &&
    (!collections || collections.has(entry.collection)) &&
    (!ids || ids.has(entry.id)) &&
    (product === undefined || entry.products.includes(product));
}
