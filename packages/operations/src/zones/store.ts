// Published zone statistics: for each set of zones its outlines, and a file for each product, source and local day.

import { isDeepStrictEqual } from 'node:util';
import { groupBy, unique } from '@verdigrid/core/arrays';
import { dayAfter, localDay, toDated } from '@verdigrid/core/days';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { readDocument, updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { Zone } from '@verdigrid/methods/zones/zones';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { keySegment, ZONES } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';
import type { Measured } from './report.ts';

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
      properties: { name, hectares: Number(hectares.toPrecision(6)), shape },
      geometry: toGeometry(polygons),
    };
  });
  const outlines: Outlines = { formatVersion: FORMAT_VERSION, type: 'FeatureCollection', name, features };
  await updateDocument(catalog, outlinesKey(name), outlinesSchema, (current) =>
    current && isDeepStrictEqual(current, outlines) ? current : outlines,
  );
}

const EMPTY: DayFile = { formatVersion: FORMAT_VERSION, done: [], rows: [] };

/** Replaces all that the day had for those zones. Older catalogs have some of that in the next or the last day's file. */
export async function publishRows(
  catalog: Storage,
  folder: string,
  day: string,
  measured: readonly Pick<Measured, 'zone' | 'row'>[],
  asOf: number,
): Promise<void> {
  const byZone = groupBy(measured, ({ zone }) => zone.id);
  const isRemeasured = ({ row }: DayFile['rows'][0]): boolean =>
    (byZone.get(row.zone) ?? []).some((fresh) => rowDay(fresh) === rowDay({ zone: fresh.zone, row }));
  await updateDocument(catalog, dayKey(folder, day), dayFileSchema, (current = EMPTY) => {
    const newer = new Set(
      current.rows.filter((stored) => stored.asOf > asOf && isRemeasured(stored)).map(({ row }) => row.zone),
    );
    const fresh = measured
      .filter(({ zone }) => !newer.has(zone.id))
      .map(({ zone, row }) => ({ shape: zone.shape, asOf, row }));
    const kept = current.rows.filter((stored) => newer.has(stored.row.zone) || !isRemeasured(stored));
    return { ...current, rows: [...kept, ...fresh] };
  });
  for (const key of [-1, 1].map((days) => dayKey(folder, dayAfter(day, days)))) {
    if (!(await readDocument(catalog, key, dayFileSchema))?.rows.some(isRemeasured)) continue;
    await updateDocument(catalog, key, dayFileSchema, (current = EMPTY) => ({
      ...current,
      rows: current.rows.filter((stored) => !isRemeasured(stored)),
    }));
  }
}

export async function markDone(catalog: Storage, key: string, marks: readonly string[]): Promise<void> {
  await updateDocument(catalog, key, dayFileSchema, (current = EMPTY) => ({
    ...current,
    done: unique([...current.done, ...marks]),
  }));
}
