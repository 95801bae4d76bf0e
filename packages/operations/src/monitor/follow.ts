// Brings zone statistics and alerts up to date with published items.

import { at, groupBy, unique } from '@verdigrid/core/arrays';
import { localDay } from '@verdigrid/core/days';
import { InvalidInputError } from '@verdigrid/core/errors';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { suggest } from '@verdigrid/core/input/suggest';
import type { Notify } from '@verdigrid/core/outlines/layer';
import { readDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import type { AlertRule, ZoneObservation } from '@verdigrid/methods/alerts/fixed-bound';
import { areaShare } from '@verdigrid/methods/zones/row';
import { loadZones, type Zone } from '@verdigrid/methods/zones/zones';
import type { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import type { Monitor } from '../config/monitor.ts';
import { compositeCollection, requestSources, seriesCollection, seriesProducts } from '../requests.ts';
import { type Measured, measureEntries } from '../zones/report.ts';
import { dayFileSchema, dayKey, historyFolder, markDone, publishOutlines, publishRows } from '../zones/store.ts';
import { raiseAlerts } from './alerts.ts';

export interface Follower {
  catalog: Storage;
  index: CatalogIndex;
  /** Without it, no rule is looked at. */
  send?: ((alert: Alert) => Promise<void>) | undefined;
}

export interface ZoneSet {
  name: string;
  zones: readonly Zone[];
  products: readonly string[];
  rules: Monitor['alerts'];
}

/** The monitor's own collection of an index, whatever else has been made by hand. Scenes' products have none. */
function watchedBy(series: Monitor['series'], product: string): string | undefined {
  const request =
    series.find((other) => seriesProducts(other)[0] === product) ??
    series.find((other) => seriesProducts(other).includes(product));
  return request && seriesCollection(request);
}

/** A rule on a collection that is never made would be silent for ever. */
function checkCollections({ alerts, composites, series }: Monitor): void {
  const made = [
    ...series.map(seriesCollection),
    ...[...composites, ...series]
      .flatMap(requestSources)
      .filter(({ period }) => period)
      .flatMap((request) =>
        (request.method ? [request.method] : (['median', 'mode'] as const)).map((method) =>
          compositeCollection(request, method),
        ),
      ),
  ];
  for (const [id, { collection = '' }] of Object.entries(alerts)) {
    if (/^(composite|series)(-|$)/.test(collection) && !made.includes(collection))
      throw new InvalidInputError(
        `monitor.alerts.${id}.collection: the monitor does not make "${collection}". ${suggest(collection, unique(made))}`,
      );
  }
}

export function loadZoneSets(monitor: Monitor, notify?: Notify): ZoneSet[] {
  const { zones, alerts, series } = monitor;
  checkCollections(monitor);
  return Object.entries(zones).map(([name, { file, id, products }]) => {
    const rules = Object.entries(alerts)
      .filter(([, rule]) => rule.zones === name)
      .map(
        ([ruleId, rule]) =>
          [ruleId, { ...rule, collection: rule.collection ?? watchedBy(series, rule.product) }] as const,
      );
    return {
      name,
      zones: loadZones(file, id, notify),
      products: unique([...products, ...rules.map(([, rule]) => rule.product)]),
      rules: Object.fromEntries(rules),
    };
  });
}

const entryFolder = (set: ZoneSet, product: string, { kind, collection }: IndexEntry): string =>
  historyFolder(set.name, product, kind && collection);

const entryDayKey = (set: ZoneSet, product: string, entry: IndexEntry): string =>
  dayKey(entryFolder(set, product, entry), localDay(entry));

/** `day` has all the items of one source and day, and `fresh` those whose zones are to be measured. */
async function followDay(
  follower: Follower,
  set: ZoneSet,
  product: string,
  day: IndexEntry[],
  fresh: IndexEntry[],
  asOf: number,
): Promise<void> {
  const { catalog, send } = follower;
  const first = at(fresh, 0);
  const key = entryDayKey(set, product, first);
  const watches = ({ collection }: AlertRule, source: string): boolean =>
    collection === undefined ? !first.kind : collection === source;
  const rules = Object.entries(set.rules).filter(
    ([, rule]) => send && rule.product === product && (!first.kind || watches(rule, first.collection)),
  );
  const settings = fingerprint([set.zones.map(({ id, shape }) => [id, shape]), rules]);
  const doneMark = ({ hash }: IndexEntry): string => `${hash}-${settings}`;
  const { done = [] } = (await readDocument(catalog, key, dayFileSchema)) ?? {};
  const due = fresh.filter((entry) => !done.includes(doneMark(entry)));
  const zones = set.zones.filter(({ bbox }) => due.some((entry) => boxesOverlap(bbox, entry.bbox)));
  if (zones.length === 0) return;

  const rows: Pick<Measured, 'zone' | 'row'>[] = [];
  const observations = rules.map((): ZoneObservation[] => []);
  for await (const { zone, row, values } of measureEntries(follower, day, product, zones)) {
    rows.push({ zone, row });
    for (const [index, [, rule]] of rules.entries())
      if (watches(rule, row.collection))
        at(observations, index).push({ row, bbox: zone.bbox, share: areaShare(zone, values?.hectaresPast(rule) ?? 0) });
  }
  await publishRows(catalog, entryFolder(set, product, first), localDay(first), rows, asOf);
  for (const [index, [id, rule]] of rules.entries())
    if (send && at(observations, index).length > 0) await raiseAlerts(catalog, id, rule, at(observations, index), send);
  await markDone(catalog, key, due.map(doneMark));
}

/** Safe to repeat: what has been measured is not read again. */
export async function followEntries(
  follower: Follower,
  sets: readonly ZoneSet[],
  isFresh: (entry: IndexEntry) => boolean,
): Promise<void> {
  const asOf = Date.now();
  const all = await follower.index.entries();
  const fresh = all
    .filter((entry) => isFresh(entry) && entry.kind !== 'reference' && entry.kind !== 'overview')
    .reverse();
  const byDay = groupBy(all, localDay);
  for (const set of sets) {
    const due = set.products.map((product) => fresh.filter(({ products }) => products.includes(product)));
    if (due.flat().length > 0) await publishOutlines(follower.catalog, set.name, set.zones);
    for (const [index, product] of set.products.entries()) {
      const fileKey = (entry: IndexEntry): string => entryDayKey(set, product, entry);
      for (const [key, ofDay] of groupBy(at(due, index), fileKey)) {
        const day = (byDay.get(localDay(at(ofDay, 0))) ?? []).filter((entry) => fileKey(entry) === key);
        await followDay(follower, set, product, day, ofDay, asOf);
      }
    }
  }
}
