// What the index alone can tell of an item.
import { type Bounds, boxesOverlap } from '@verdigrid/core/geo/grid';
import type { Period } from '@verdigrid/methods/series/periods';
import type { IndexEntry } from './entries.ts';

/** In UTC. Both ends count, and an absent one is open. */
export interface Interval {
  from?: string | undefined;
  to?: string | undefined;
}

export function wholeDays({ from, to }: Period): { from: string; to: string } {
  return { from: `${from}T00:00:00.000Z`, to: `${to}T23:59:59.999Z` };
}

export interface Filter {
  bbox?: Bounds | undefined;
  datetime?: Interval | undefined;
  collections?: readonly string[] | undefined;
  ids?: readonly string[] | undefined;
  product?: string | undefined;
  /** Leaves out composites and all else that is made from scenes. */
  onlyScenes?: boolean | undefined;
}

function isDuring({ datetime, period }: IndexEntry, { from, to }: Interval): boolean {
  return (!from || (period?.[1] ?? datetime) >= from) && (!to || (period?.[0] ?? datetime) <= to);
}

export function matchesFilter(filter: Filter): (entry: IndexEntry) => boolean {
  const { bbox, datetime, product, onlyScenes } = filter;
  const [collections, ids] = [filter.collections, filter.ids].map((names) => names?.length && new Set(names));
  return (entry) =>
    (!bbox || boxesOverlap(entry.bbox, bbox)) &&
    !(onlyScenes && entry.kind) &&
    (!datetime || isDuring(entry, datetime)) &&
    (!collections || collections.has(entry.collection)) &&
    (!ids || ids.has(entry.id)) &&
    (product === undefined || entry.products.includes(product));
}
