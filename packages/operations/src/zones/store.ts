// Published zone statistics: for each set of zones its outlines, and a file for each product, source and local day.

import { isDeepStrictEqual } from 'node:util';
import { groupBy, unique } from '@verdigrid/core/arrays';
import { dayAfter, localDay, toDated } from '@verdigrid/core/days';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { groupByPass } from '@verdigrid/core/passes';
import { toSignificant } from '@verdigrid/core/rounding';
import { readDocument, updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import { groundSchema } from '@verdigrid/methods/zones/ground';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { Zone } from '@verdigrid/methods/zones/zones';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { keySegment, ZONES } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';
import type { Measured } from './measure-entries.ts';

export const OUTLINES_FILE = 'zones.json';

export const outlinesSchema = z.object({
  formatVersion: formatVersionSchema,
  type: z.literal('FeatureCollection'),
  name: z.string(),
  features: z.array(
    z.object({
      type: z.literal('Feature'),
      id: z.string(),
      properties: z.object({ name: z.string(), hectares: z.number(), shape: z.string() }),
      geometry: z.unknown(),
    }),
  ),
});

export const dayFileSchema = z.object({
  formatVersion: formatVersionSchema,
  /** Of the items whose zones are all in, with the settings that they had. */
  done: z.array(z.string()),
  /** `asOf` is when the index was read for the row, so that a slower writer with fewer scenes cannot undo it. */
  rows: z.array(
    z.object({
      shape: z.string(),
      asOf: z.number(),
      row: z.custom<ZoneRow>((row) => typeof (row as ZoneRow | undefined)?.zone === 'string'),
      /** For the rules on fixed bounds, by the name of each bound. */
      ground: z.record(z.string(), groundSchema).optional(),
    }),
  ),
});

export type Outlines = z.infer<typeof outlinesSchema>;
export type DayFile = z.infer<typeof dayFileSchema>;

/** Scenes of all sensors share one history, and what is made from them has one for each collection. */
export function historyFolder(set: string, product: string, collection: string | undefined): string {
  return `${ZONES}${keySegment(set)}/${keySegment(product)}/${collection === undefined ? 'scenes' : keySegment(collection)}/`;
}

export const dayKey = (folder: string, day: string): string => `${folder}${day}.json`;

export const rowDay = ({ zone, row }: Pick<Measured, 'zone' | 'row'>): string => localDay(toDated(row, zone.bbox));

export const outlinesKey = (set: string): string => `${ZONES}${keySegment(set)}/${OUTLINES_FILE}`;

export async function publishOutlines(catalog: Storage, name: string, zones: readonly Zone[]): Promise<void> {
  enforceLimit(`Zones in ${name}`, zones.length, LIMITS.publishedZones, 'Split them into several sets.');
  const features = zones.map(({ id, name, hectares, shape, polygons }) => {
    return {
      type: 'Feature' as const,
      id,
      properties: { name, hectares: toSignificant(hectares, 6), shape },
      geometry: toGeometry(polygons),
    };
  });
  const outlines: Outlines = { formatVersion: FORMAT_VERSION, type: 'FeatureCollection', name, features };
  await updateDocument(catalog, outlinesKey(name), outlinesSchema, (current) =>
    current && isDeepStrictEqual(current, outlines) ? current : outlines,
  );
}

const EMPTY: DayFile = { formatVersion: FORMAT_VERSION, done: [], rows: [] };

type StoredRow = DayFile['rows'][0];

/** A row that is measured again without some bound, and is still the same, keeps what it had for that bound. */
function toStored({ zone, row, ground }: Measured, asOf: number, stored: readonly StoredRow[] = []): StoredRow {
  const same = stored.find((old) => old.ground && old.shape === zone.shape && isDeepStrictEqual(old.row, row));
  return { shape: zone.shape, asOf, row, ...((ground ?? same) && { ground: { ...same?.ground, ...ground } }) };
}

function byZoneAndTime({ row: a }: StoredRow, { row: b }: StoredRow): number {
  return a.zone === b.zone ? a.datetime.localeCompare(b.datetime) : a.zone < b.zone ? -1 : 1;
}

/** Two providers may publish one pass, which has only one row. */
function isSamePass({ bbox }: Zone, ...rows: ZoneRow[]): boolean {
  return (
    groupByPass(rows, ({ collection, datetime }) => ({ id: '', collection, properties: { datetime }, bbox })).length ===
    1
  );
}

export interface MeasuredDay {
  zones: readonly Zone[];
  rows: readonly Measured[];
  /** If only these were measured. The rows of other collections' passes then stay. */
  collections?: readonly string[] | undefined;
  /** When the index was read. */
  asOf: number;
  /** Gives what is done, from what was. */
  markDone?: (marks: readonly string[]) => string[];
}

/** Replaces all that the day had for those zones. Older catalogs have some of the day in the next or the last day's file. */
export async function publishRows(
  catalog: Storage,
  folder: string,
  day: string,
  { zones, rows: measured, collections, asOf, markDone }: MeasuredDay,
): Promise<void> {
  const byId = new Map(zones.map((zone) => [zone.id, zone]));
  const byZone = groupBy(measured, ({ zone }) => zone.id);
  const isRemeasured = ({ row }: StoredRow): boolean => {
    const zone = byId.get(row.zone);
    const fresh = byZone.get(row.zone) ?? [];
    if (!zone || ![day, ...fresh.map(rowDay)].includes(rowDay({ zone, row }))) return false;
    return !collections || collections.includes(row.collection) || fresh.some((one) => isSamePass(zone, row, one.row));
  };
  await updateDocument(catalog, dayKey(folder, day), dayFileSchema, (current = EMPTY) => {
    const newer = new Set(
      current.rows.filter((stored) => stored.asOf > asOf && isRemeasured(stored)).map(({ row }) => row.zone),
    );
    const before = groupBy(current.rows, ({ row }) => row.zone);
    const fresh = measured
      .filter(({ zone }) => !newer.has(zone.id))
      .map((one) => toStored(one, asOf, before.get(one.zone.id)));
    const kept = current.rows.filter((stored) => newer.has(stored.row.zone) || !isRemeasured(stored));
    return {
      ...current,
      done: markDone ? unique(markDone(current.done)).sort() : current.done,
      rows: [...kept, ...fresh].sort(byZoneAndTime),
    };
  });
  for (const key of [-1, 1].map((days) => dayKey(folder, dayAfter(day, days)))) {
    if (!(await readDocument(catalog, key, dayFileSchema))?.rows.some(isRemeasured)) continue;
    await updateDocument(catalog, key, dayFileSchema, (current = EMPTY) => ({
      ...current,
      rows: current.rows.filter((stored) => !isRemeasured(stored)),
    }));
  }
}
