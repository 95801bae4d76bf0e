// Brings zone statistics and alerts up to date with published items.
import { at, groupBy, unique } from '@verdigrid/core/arrays';
import { DAY_MS, dayAfter, localDay } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { readDocument } from '@verdigrid/core/storage/documents';
import type { RuleStatus } from '@verdigrid/methods/alerts/alert';
import { withMargin } from '@verdigrid/methods/zones/measure';
import { type Bound, boundName } from '@verdigrid/methods/zones/patches';
import type { Zone } from '@verdigrid/methods/zones/zones';
import { type SceneRef, scenePath } from '@verdigrid/stac/catalog/layout';
import type { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { type Measured, measureEntries, openReader } from '../zones/measure-entries.ts';
import { type DayFile, dayFileSchema, dayKey, historyFolder, publishOutlines, publishRows } from '../zones/store.ts';
import { ruleStatus } from './alert-store.ts';
import { type Follower, followRules } from './alerts.ts';
import { isLarge, measureLargeZones } from './large-zones.ts';
import { type ZoneSet, zoneIdentities } from './rules.ts';
import { timesToMeasureAgain } from './upgrade.ts';

/** An item that is not done after this long has no job of its own, as when a command published it. */
const JOB_EXPECTED_MS = DAY_MS;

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

interface Day {
  day: string;
  /** Picks the history's items of the day. */
  isOfDay(entry: IndexEntry): boolean;
  entries: IndexEntry[];
  /** Those whose zones are to be measured. */
  fresh: IndexEntry[];
  /** When the index was read. */
  asOf: number;
}

/** Those under what has changed, and those whose rows lack a bound. */
function zonesToMeasure(
  { set, product, bounds }: History,
  changed: readonly IndexEntry[],
  entries: readonly IndexEntry[],
  stored: DayFile['rows'],
): Zone[] {
  // `zones --publish` writes the same files, and knows of no bound.
  const groundless = new Set(
    stored.flatMap(({ row, ground }) => (bounds.every((bound) => ground?.[boundName(bound)]) ? [] : row.zone)),
  );
  const touches = (zone: Zone, { bbox }: IndexEntry): boolean =>
    boxesOverlap(zone.bbox, isLarge(zone) ? withMargin(bbox) : bbox);
  // Measured again, a row would lose the ground of the scenes that have expired.
  const expired = entries.filter((entry) => entry.expired?.includes(product));
  const withRows = new Set(stored.map(({ row }) => row.zone));
  return set.zones
    .filter((zone) => groundless.has(zone.id) || changed.some((entry) => touches(zone, entry)))
    .filter((zone) => !(withRows.has(zone.id) && expired.some((entry) => touches(zone, entry))));
}

async function followDay(
  follower: Follower & { reader: ProductReader },
  history: History,
  { day, isOfDay, entries, fresh, asOf }: Day,
): Promise<void> {
  const { catalog, index, reader } = follower;
  const { set, product, folder, bounds, settings } = history;
  const doneMark = ({ hash }: IndexEntry): string => `${hash}-${settings}`;
  const { done = [], rows: stored = [] } = (await readDocument(catalog, dayKey(folder, day), dayFileSchema)) ?? {};
  const due = fresh.filter((entry) => !done.includes(doneMark(entry)));
  // A new version of a scene may cover a little less than the one that it takes the place of.
  const changed = due.length > 0 ? [...due, ...entries.filter((entry) => index.isSuperseded(entry, product))] : [];
  const wanted = zonesToMeasure(history, changed, entries, stored);
  if (wanted.length === 0) return;

  const [large, zones] = [wanted.filter(isLarge), wanted.filter((zone) => !isLarge(zone))];
  if (large.length > 0) {
    const hasNoJob = (entry: IndexEntry): boolean =>
      done.includes(doneMark(entry)) || Date.parse(entry.updated) < asOf - JOB_EXPECTED_MS;
    const ours = new Set([...fresh, ...entries.filter(hasNoJob)].map(scenePath));
    const isOthers = (item: SceneRef): boolean => !ours.has(scenePath(item));
    const measured = await measureLargeZones(follower, { set, product, bounds, zones: large, isOfDay, isOthers });
    if (measured.zones.length > 0) await publishRows(catalog, folder, day, measured);
  }

  const rows: Measured[] = [];
  for await (const row of measureEntries({ catalog, index, reader, bounds }, entries, product, zones)) rows.push(row);
  // Other marks are dropped, so that going back to an earlier outline or version has it measured again.
  const markDone = (marks: readonly string[]): string[] =>
    entries.filter((entry) => due.includes(entry) || marks.includes(doneMark(entry))).map(doneMark);
  await publishRows(catalog, folder, day, { zones, rows, asOf, markDone });
}

const isFollowed = ({ kind }: IndexEntry): boolean => kind !== 'reference' && kind !== 'overview';

/** A time in UTC is of its local day, or of the one before or after. */
const daysAround = (time: string): string[] => [-1, 0, 1].map((days) => dayAfter(time.slice(0, 10), days));

/** Whether an item is of one of these local days. Its date in UTC rules most out, which is far quicker. */
function onDays(days: readonly string[]): (entry: IndexEntry) => boolean {
  const [local, near] = [new Set(days), new Set(days.flatMap(daysAround))];
  return (entry) => near.has(entry.datetime.slice(0, 10)) && local.has(localDay(entry));
}

/** Safe to repeat: what has been measured is not read again. */
export async function followEntries(
  follower: Follower,
  sets: readonly ZoneSet[],
  isFresh: (entry: IndexEntry) => boolean,
): Promise<RuleStatus[]> {
  const { catalog, index } = follower;
  const asOf = Date.now();
  // All products of an item read its haze bands.
  const reading = { ...follower, reader: openReader(follower) };
  const all = (await index.entries()).filter(isFollowed).reverse();
  for (const set of sets) {
    const times = (await Promise.all(set.rules.map((rule) => timesToMeasureAgain(catalog, rule)))).flat();
    const isWantedAgain = onDays(times.flatMap(daysAround));
    const fresh = all.filter((entry) => isFresh(entry) || isWantedAgain(entry));
    const byDay = groupBy(all.filter(onDays(unique(fresh.map(localDay)))), localDay);
    const due = set.products.map((product) => fresh.filter(({ products }) => products.includes(product)));
    if (due.flat().length > 0) await publishOutlines(catalog, set.name, set.zones);
    for (const [place, product] of set.products.entries()) {
      for (const [folder, ofHistory] of groupBy(at(due, place), (entry) => entryFolder(set, product, entry))) {
        const history = describeHistory(set, product, at(ofHistory, 0));
        for (const [day, ofDay] of groupBy(ofHistory, localDay)) {
          const isOnDay = onDays([day]);
          const isOfDay = (entry: IndexEntry): boolean =>
            isOnDay(entry) && isFollowed(entry) && entryFolder(set, product, entry) === folder;
          const entries = (byDay.get(day) ?? []).filter(isOfDay);
          await followDay(reading, history, { day, isOfDay, entries, fresh: ofDay, asOf });
        }
      }
    }
  }
  return (await followRules(follower, sets, all)).map(ruleStatus);
}
