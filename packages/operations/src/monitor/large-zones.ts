// The rows of zones that span many grid tiles. A job measures its own file, and the neighbours from which that takes
// ground. Whichever job finds all of a zone's files measured makes its row.
import { mapConcurrently } from '@verdigrid/core/async';
import { BusyError } from '@verdigrid/core/errors';
import { unwrapBounds } from '@verdigrid/core/geo/antimeridian';
import { readDocument, writeDocument } from '@verdigrid/core/storage/documents';
import type { Bound } from '@verdigrid/methods/zones/patches';
import type { Zone } from '@verdigrid/methods/zones/zones';
import type { SceneRef } from '@verdigrid/stac/catalog/layout';
import type { PublishedProduct } from '@verdigrid/stac/catalog/published-product';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { openReader, readPasses, toRows } from '../zones/measure-entries.ts';
import {
  describeShare,
  measureShare,
  mergeSums,
  type PartialSums,
  partialSumsSchema,
  type Share,
} from '../zones/partial-sums.ts';
import type { MeasuredDay } from '../zones/store.ts';
import type { Follower } from './alerts.ts';
import type { ZoneSet } from './rules.ts';

/** Half a Sentinel-2 tile. A smaller zone is measured whole, which takes little more than its own tile does. */
const LARGE_DEGREES = 0.5;
const READS_AT_ONCE = 16;

export function isLarge({ bbox }: Zone): boolean {
  const [west, south, east, north] = unwrapBounds(bbox);
  return Math.max(east - west, north - south) > LARGE_DEGREES;
}

export interface LargeZonesDay {
  set: ZoneSet;
  product: string;
  bounds: readonly Bound[];
  /** Those whose rows are wanted. */
  zones: readonly Zone[];
  /** Picks the day's items of this history. */
  isOfDay(entry: IndexEntry): boolean;
  /** Whether another job is yet to measure an item. */
  isOthers(item: SceneRef): boolean;
}

interface StoredShare extends Share {
  sums: PartialSums | undefined;
}

/** `known` has the sums that this job has read or made, by their stamps. */
async function readShares(
  follower: Follower,
  day: LargeZonesDay,
  known: Map<string, PartialSums>,
): Promise<StoredShare[][]> {
  const entries = (await follower.index.entries()).filter(day.isOfDay);
  const all = day.set.zones.filter(isLarge);
  const sharesOf = (pass: PublishedProduct[]): Share[] =>
    pass
      .map((_, place) => describeShare(day.set.name, pass, place, all, day.bounds))
      .filter(({ zones }) => zones.some((zone) => day.zones.includes(zone)));
  const passes = await readPasses(openReader(follower), entries, day.product);
  return mapConcurrently(passes.map(sharesOf), 1, (shares) =>
    mapConcurrently(shares, READS_AT_ONCE, async (share) => {
      const sums = known.get(share.stamp) ?? (await readDocument(follower.catalog, share.key, partialSumsSchema));
      if (sums) known.set(sums.stamp, sums);
      return { ...share, sums };
    }),
  );
}

const isCurrent = ({ sums, stamp }: StoredShare): boolean => sums?.stamp === stamp;

function mergeShares(passes: readonly StoredShare[][], { zones, bounds }: LargeZonesDay): Omit<MeasuredDay, 'asOf'> {
  const awaited = new Set(passes.flat().flatMap((share) => (isCurrent(share) ? [] : share.zones)));
  const complete = zones.filter((zone) => !awaited.has(zone));
  const rows = passes.flatMap((shares) =>
    complete.flatMap((zone) => {
      const own = shares.filter((share) => share.zones.includes(zone));
      const measures = mergeSums(
        zone,
        bounds,
        own.flatMap(({ sums }) => sums ?? []),
      );
      return measures
        ? toRows(
            own.map(({ layer }) => layer),
            measures,
            bounds,
          )
        : [];
    }),
  );
  return { zones: complete, rows };
}

/** Leaves out the zones that wait for another job. Past the follower's deadline it stops, and keeps what it has done. */
export async function measureLargeZones(follower: Follower, day: LargeZonesDay): Promise<MeasuredDay> {
  const { catalog, deadline = Infinity } = follower;
  const reader = openReader(follower);
  const known = new Map<string, PartialSums>();
  // The index is read again after each round. So of two jobs that finish together, at least one sees both files' sums.
  for (let measured = 0; ; ) {
    const asOf = Date.now();
    const passes = await readShares(follower, day, known);
    const lacking = passes
      .flat()
      .filter((share) => !isCurrent(share) && (share.sums || !day.isOthers(share.layer.item)));
    if (lacking.length === 0) return { ...mergeShares(passes, day), asOf };
    for (const share of lacking) {
      if (measured++ > 0 && Date.now() > deadline)
        throw new BusyError('The rest of its zones are left for another turn.');
      const sums = await measureShare(reader, share);
      await writeDocument(catalog, share.key, sums);
      known.set(sums.stamp, sums);
    }
  }
}
