// What the index alone can tell of an item.

import { type Interval, isDay, isDuring } from '@verdigrid/core/days';
import { type Bounds, boxesOverlap } from '@verdigrid/core/geo/grid';
import type { Period } from '@verdigrid/methods/series/periods';
import type { IndexEntry } from './entries.ts';

export function wholeDays({ from, to }: Period): { from: string; to: string } {
  return { from: `${from}T00:00:00.000Z`, to: `${to}T23:59:59.999Z` };
}

/** Takes an interval's days as days in UTC. */
export function utcTimes({ from, to }: Interval): Interval {
  return {
    from: from && isDay(from) ? wholeDays({ from, to: from }).from : from,
    to: to && isDay(to) ? wholeDays({ from: to, to }).to : to,
  };
}

export interface Filter {
  bbox?: Bounds | undefined;
  datetime?: Interval | undefined;
  /** A STAC search may give local days beside its times. */
  days?: Interval | undefined;
  collections?: readonly string[] | undefined;
  ids?: readonly string[] | undefined;
  product?: string | undefined;
  /** Leaves out composites and all else that is made from scenes. */
  onlyScenes?: boolean | undefined;
}

export function matchesFilter(filter: Filter): (entry: IndexEntry) => boolean {
  const { bbox, datetime, days, product, onlyScenes } = filter;
  const [collections, ids] = [filter.collections, filter.ids].map((names) => names?.length && new Set(names));
  return (entry) =>
    (!bbox || boxesOverlap(entry.bbox, bbox)) &&
    !(onlyScenes && entry.kind) &&
    (!datetime || isDuring(entry, datetime)) &&
    (!days || isDuring(entry, days)) &&
    (!collections || collections.has(entry.collection)) &&
    (!ids || ids.has(entry.id)) &&
    (product === undefined || entry.products.includes(product));
}
