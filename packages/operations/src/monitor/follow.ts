// Brings zone statistics and alerts up to date with published items.
import { at, groupBy } from '@verdigrid/core/arrays';
import { dayAfter, localDay } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { readDocument } from '@verdigrid/core/storage/documents';
import type { RuleStatus } from '@verdigrid/methods/alerts/alert';
import { type Bound, boundName } from '@verdigrid/methods/zones/patches';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { type Measured, measureEntries } from '../zones/report.ts';
import { dayFileSchema, dayKey, historyFolder, publishOutlines, publishRows } from '../zones/store.ts';
import { ruleStatus } from './alert-store.ts';
import { type Follower, followRules } from './alerts.ts';
import { type ZoneSet, zoneIdentities } from './rules.ts';
import { timesToMeasureAgain } from './upgrade.ts';

/** One product of one set, from the scenes or from one collection that is made of them. */
interface History {
  set: ZoneSet;
  product: string;
  folder: string;
  bounds: Bound[];
  /** Changes with whatever would change its rows. */
  settings: string;
}

const entryFolder = (set: ZoneSet, product: string, { kind, collection }: IndexEntry): string =>
  historyFolder(set.name, product, kind && collection);

function describeHistory(set: ZoneSet, product: string, entry: IndexEntry): History {
  const watched = set.rules
    .filter((rule) => rule.product === product && (!entry.kind || rule.collection === entry.collection))
    .flatMap(({ detector }) => detector.bound ?? []);
  const bounds = [...new Map(watched.map((bound) => [boundName(bound), bound])).values()];
  const settings = fingerprint([zoneIdentities(set), bounds]);
  return { set, product, folder: entryFolder(set, product, entry), bounds, settings };
}

/** `entries` are all the history's items of the day, and `fresh` those whose zones are to be measured. */
async function followDay(
  { catalog, index }: Follower,
  { set, product, folder, bounds, settings }: History,
  day: string,
  entries: IndexEntry[],
  fresh: IndexEntry[],
  asOf: number,
): Promise<void> {
  const doneMark = ({ hash }: IndexEntry): string => `${hash}-${settings}`;
  const { done = [], rows: stored = [] } = (await readDocument(catalog, dayKey(folder, day), dayFileSchema)) ?? {};
  const due = fresh.filter((entry) => !done.includes(doneMark(entry)));
  // A new version of a scene may cover a little less than the one that it takes the place of.
  const changed = due.length > 0 ? [...due, ...entries.filter((entry) => index.isSuperseded(entry, product))] : [];
  // `zones --publish` writes the same files, and knows of no bound.
  const groundless = new Set(
    stored.flatMap(({ row, ground }) => (bounds.every((bound) => ground?.[boundName(bound)]) ? [] : row.zone)),
  );
  const zones = set.zones.filter(
    ({ id, bbox }) => groundless.has(id) || changed.some((entry) => boxesOverlap(bbox, entry.bbox)),
  );
  if (zones.length === 0) return;

  const rows: Measured[] = [];
  for await (const row of measureEntries({ catalog, index, bounds }, entries, product, zones)) rows.push(row);
  // Other marks are dropped, so that going back to an earlier outline or version has it measured again.
  const markDone = (marks: readonly string[]): string[] =>
    entries.filter((entry) => due.includes(entry) || marks.includes(doneMark(entry))).map(doneMark);
  await publishRows(catalog, folder, day, { zones, rows, asOf, markDone });
}

/** Safe to repeat: what has been measured is not read again. */
export async function followEntries(
  follower: Follower,
  sets: readonly ZoneSet[],
  isFresh: (entry: IndexEntry) => boolean,
): Promise<RuleStatus[]> {
  const { catalog, index } = follower;
  const asOf = Date.now();
  const all = (await index.entries()).filter(({ kind }) => kind !== 'reference' && kind !== 'overview').reverse();
  const byDay = groupBy(all, localDay);
  for (const set of sets) {
    const times = (await Promise.all(set.rules.map((rule) => timesToMeasureAgain(catalog, rule)))).flat();
    // A time in UTC may be of the local day before or after.
    const again = new Set(times.flatMap((time) => [-1, 0, 1].map((days) => dayAfter(time.slice(0, 10), days))));
    const fresh = all.filter((entry) => isFresh(entry) || again.has(localDay(entry)));
    const due = set.products.map((product) => fresh.filter(({ products }) => products.includes(product)));
    if (due.flat().length > 0) await publishOutlines(catalog, set.name, set.zones);
    for (const [place, product] of set.products.entries()) {
      for (const [folder, ofHistory] of groupBy(at(due, place), (entry) => entryFolder(set, product, entry))) {
        const history = describeHistory(set, product, at(ofHistory, 0));
        for (const [day, ofDay] of groupBy(ofHistory, localDay)) {
          const entries = (byDay.get(day) ?? []).filter((entry) => entryFolder(set, product, entry) === folder);
          await followDay(follower, history, day, entries, ofDay, asOf);
        }
      }
    }
  }
  return (await followRules(follower, sets, all)).map(ruleStatus);
}
