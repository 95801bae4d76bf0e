// A running server's view of the published zone statistics.

import { mapConcurrently } from '@verdigrid/core/async';
import { newCache } from '@verdigrid/core/cache';
import { dayAfter, type Interval, isDuring, toDated } from '@verdigrid/core/days';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { polygonsSchema } from '@verdigrid/core/geo/geojson';
import type { Bounds } from '@verdigrid/core/geo/grid';
import type { Point } from '@verdigrid/core/geo/polygons';
import { LIMITS } from '@verdigrid/core/limits';
import { readDocument } from '@verdigrid/core/storage/documents';
import { listAll, type Storage, type StoredObject } from '@verdigrid/core/storage/storage';
import type { WaterDay } from '@verdigrid/methods/water/water-row';
import { hazeEvidence, markHaze } from '@verdigrid/methods/zones/haze';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import { waterFolder, waterYearSchema } from '@verdigrid/operations/water/store';
import {
  dayFileSchema,
  historyFolder,
  OUTLINES_FILE,
  type Outlines,
  outlinesKey,
  outlinesSchema,
} from '@verdigrid/operations/zones/store';
import { ZONES } from '@verdigrid/stac/catalog/layout';
import type * as z from 'zod';

const READS_AT_ONCE = 32;
const KEPT_BYTES = 128 * 2 ** 20;
const LONGEST_PERIOD_DAYS = 366;

const knownPlaces = new WeakMap<Outlines, Map<string, Bounds>>();

export function zonePlaces(outlines: Outlines): Map<string, Bounds> {
  const places =
    knownPlaces.get(outlines) ??
    new Map(outlines.features.map(({ id, geometry }) => [id, geographicBounds(polygonsSchema.parse(geometry))]));
  knownPlaces.set(outlines, places);
  return places;
}

export interface Rows<Row> {
  rows: Row[];
  /** Older days were left out, for the sake of the limit. */
  truncated: boolean;
}

export class ZoneHistory {
  readonly #catalog: Storage;
  readonly #maxAgeMs: number;
  readonly #documents = newCache<{ size: number; document: unknown }>(KEPT_BYTES, ({ size }) => Math.max(1, size));
  #listing: { time: number; files: Promise<StoredObject[]> } | undefined;

  constructor(catalog: Storage, maxAgeMs: number) {
    this.#catalog = catalog;
    this.#maxAgeMs = maxAgeMs;
  }

  #files(): Promise<StoredObject[]> {
    if (!this.#listing || Date.now() - this.#listing.time >= this.#maxAgeMs)
      this.#listing = { time: Date.now(), files: listAll(this.#catalog, ZONES) };
    return this.#listing.files;
  }

  async #read<T>({ key, size, modified }: StoredObject, schema: z.ZodType<T>): Promise<T | undefined> {
    const load = async (): Promise<{ size: number; document: unknown }> => ({
      size,
      document: await readDocument(this.#catalog, key, schema),
    });
    return (await this.#documents(`${size} ${modified.getTime()} ${key}`, load)).document as T | undefined;
  }

  async outlines(set: string): Promise<Outlines | undefined> {
    const file = (await this.#files()).find(({ key }) => key === outlinesKey(set));
    return file && this.#read(file, outlinesSchema);
  }

  async sets(): Promise<string[]> {
    const files = (await this.#files()).filter(({ key }) => key.endsWith(`/${OUTLINES_FILE}`));
    return (await Promise.all(files.map((file) => this.#read(file, outlinesSchema)))).flatMap(
      (outlines) => outlines?.name ?? [],
    );
  }

  async has(set: string, product: string, collection: string | undefined): Promise<boolean> {
    const folder = historyFolder(set, product, collection);
    return (await this.#files()).some(({ key }) => key.startsWith(folder));
  }

  /** Nothing, for the scenes. Where those were not measured, the first collection that was. */
  async usualSource(set: string, product: string): Promise<string | undefined> {
    if (await this.has(set, product, undefined)) return undefined;
    const above = historyFolder(set, product, undefined).replace(/[^/]+\/$/, '');
    return (await this.#files())
      .find(({ key }) => key.startsWith(above))
      ?.key.slice(above.length)
      .split('/')[0];
  }

  async hasWater(set: string): Promise<boolean> {
    return (await this.#files()).some(({ key }) => key.startsWith(waterFolder(set)));
  }

  /** What the monitor has kept of a place's weather, oldest first. */
  async waterDays(set: string, place: Point, { from = '', to = '~' }: Interval): Promise<WaterDay[]> {
    const folder = waterFolder(set, place);
    const files = (await this.#files()).filter(
      ({ key }) => key.startsWith(folder) && key >= folder + from.slice(0, 4) && key.slice(folder.length, -5) <= to,
    );
    const years = await Promise.all(
      files.sort((a, b) => (a.key < b.key ? -1 : 1)).map((file) => this.#read(file, waterYearSchema)),
    );
    return years.flatMap((year) => year?.days ?? []).filter(({ date }) => date >= from.slice(0, 10) && date <= to);
  }

  /** Oldest first, with their marks of haze. Rows of a zone whose outline has since changed are left out. */
  async rows(
    outlines: Outlines,
    product: string,
    collection: string | undefined,
    interval: Interval,
    zone?: string,
  ): Promise<Rows<ZoneRow>> {
    const { rows, truncated } = await this.#stored(outlines, product, collection, interval, zone);
    const wanted = interval.from || interval.to ? hazeEvidence(rows) : undefined;
    const around = wanted && (await this.#stored(outlines, product, collection, wanted.interval, zone));
    const evidence = around?.rows.filter((row) => wanted?.zones.has(row.zone));
    return { rows: markHaze(rows, evidence), truncated };
  }

  async #stored(
    outlines: Outlines,
    product: string,
    collection: string | undefined,
    interval: Interval,
    zone?: string,
  ): Promise<Rows<ZoneRow>> {
    const folder = historyFolder(outlines.name, product, collection);
    const { from, to } = interval;
    // A day's margin, since a row's time, its local day and an older catalog's file may each be a day apart.
    const earliest = from ? dayAfter(from.slice(0, 10), collection ? -LONGEST_PERIOD_DAYS : -1) : '';
    const files = (await this.#files()).filter(
      ({ key }) =>
        key.startsWith(folder) && key >= folder + earliest && (!to || dayAfter(key.slice(folder.length, -5), -1) <= to),
    );
    const latest = files.sort((a, b) => (a.key < b.key ? -1 : 1)).slice(-LIMITS.scenesInRequest);
    const shapes = new Map(outlines.features.map(({ id, properties }) => [id, properties.shape]));
    const places = zonePlaces(outlines);
    const days = await mapConcurrently(latest, READS_AT_ONCE, async (file) => {
      const { rows = [] } = (await this.#read(file, dayFileSchema)) ?? {};
      return rows
        .filter(({ shape, row }) => (zone ?? row.zone) === row.zone && shapes.get(row.zone) === shape)
        .map(({ row }) => row);
    });
    const rows = days
      .flat()
      .filter((row) => isDuring(toDated(row, places.get(row.zone)), interval))
      .sort((a, b) => a.datetime.localeCompare(b.datetime));
    return { rows, truncated: latest.length < files.length };
  }
}

/** For each zone, its latest row without haze that saw at least half as much of it as its best did. Lowest mean first. */
export function latestByZone(rows: readonly ZoneRow[]): ZoneRow[] {
  const best = new Map<string, number>();
  const clear = rows.filter(({ hazy }) => !hazy);
  for (const { zone, valid_ha } of clear) best.set(zone, Math.max(best.get(zone) ?? 0, valid_ha));
  const usable = clear.filter(({ zone, mean, valid_ha }) => mean !== null && valid_ha >= (best.get(zone) ?? 0) / 2);
  return [...new Map(usable.map((row) => [row.zone, row])).values()].sort((a, b) => (a.mean ?? 0) - (b.mean ?? 0));
}
