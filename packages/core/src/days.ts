// Days are written as 2024-05-17. Times are in UTC, but a scene's day is that of the place it shows.
import { range } from './arrays.ts';
import { longitudeNear, unwrapBounds } from './geo/antimeridian.ts';
import type { Bounds } from './geo/grid.ts';

export const DAY_MS = 86_400_000;
/** Scenes this near in time are of one pass: a satellite comes round again in about a hundred minutes. */
export const PASS_MS = 50 * 60_000;
export const YEAR_DAYS = 365.25;

/** The date line keeps clear of land: it runs east of Siberia, Fiji and Samoa, but west of the Aleutians. */
const DATE_LINE = 191;
const ALEUTIANS = { south: 45, north: 60, dateLine: 170 };

/** When and where something was seen. */
export interface Dated {
  datetime: string;
  /** Its first and last moment, where they are stated. */
  period?: readonly [string, string] | undefined;
  bbox?: Bounds | undefined;
}

/** Each end is a local day or a time in UTC. Both count, and an absent one is open. */
export interface Interval {
  from?: string | undefined;
  to?: string | undefined;
}

export function dayAfter(day: string, days = 1): string {
  return new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
}

/** The same date in an earlier year. Where that has no 29 February, the 28th. */
export function yearsBefore(day: string, years: number): string {
  const date = new Date(day);
  const month = date.getUTCMonth();
  date.setUTCFullYear(date.getUTCFullYear() - years);
  if (date.getUTCMonth() !== month) date.setUTCDate(0);
  return date.toISOString().slice(0, 10);
}

/** With both ends. */
export function daysFrom(first: string, last: string): string[] {
  return range(0, (Date.parse(last) - Date.parse(first)) / DAY_MS + 1).map((days) => dayAfter(first, days));
}

export const isDay = (text: string): boolean => text.length === 10;

/** From an item's properties or a zone's row. */
export function toDated(
  stated: { datetime: string; start_datetime?: unknown; end_datetime?: unknown },
  bbox: Bounds | undefined,
): Dated {
  const { datetime, start_datetime: start = datetime, end_datetime: end } = stated;
  return { datetime, period: end ? [String(start), String(end)] : undefined, bbox };
}

/** Some providers give a single scene an end too, seconds after its start. */
function isPeriod({ period }: Dated): boolean {
  return period !== undefined && Date.parse(period[1]) - Date.parse(period[0]) > PASS_MS;
}

/** Midnight is how a bare date is written. */
export function hasTimeOfDay(dated: Dated): boolean {
  return !/T00:00:00(\.0+)?Z$/.test(dated.datetime) && !isPeriod(dated);
}

/** How far mean solar time in the middle of a box is ahead of UTC, in ms. */
function solarOffset(bbox: Bounds | undefined): number {
  if (!bbox) return 0;
  const [west, south, east, north] = unwrapBounds(bbox);
  const latitude = (south + north) / 2;
  const dateLine = latitude > ALEUTIANS.south && latitude < ALEUTIANS.north ? ALEUTIANS.dateLine : DATE_LINE;
  return Math.round((longitudeNear((west + east) / 2, dateLine - 180) / 360) * DAY_MS);
}

/** The day that it is in a place at a time. */
export function dayAt(time: string, bbox: Bounds | undefined): string {
  const utc = Date.parse(time);
  const days = Math.floor((utc + solarOffset(bbox)) / DAY_MS) - Math.floor(utc / DAY_MS);
  return days ? dayAfter(time.slice(0, 10), days) : time.slice(0, 10);
}

/** By the sun: a morning's pass over New Zealand is on the evening before in UTC. Bare dates and periods stay put. */
export function localDay(dated: Dated): string {
  return hasTimeOfDay(dated) ? dayAt(dated.datetime, dated.bbox) : dated.datetime.slice(0, 10);
}

/** In ms, on the clock of `localDay`. A period stands in its middle. */
export function localTime(dated: Dated): number {
  const { datetime, period: [start, end] = [datetime, datetime], bbox } = dated;
  return (Date.parse(start) + Date.parse(end)) / 2 + (hasTimeOfDay(dated) ? solarOffset(bbox) : 0);
}

/** The first and last day of a period. A pass has one day. */
export function localSpan(dated: Dated): [first: string, last: string] {
  if (dated.period && isPeriod(dated)) return [dated.period[0].slice(0, 10), dated.period[1].slice(0, 10)];
  const day = localDay(dated);
  return [day, day];
}

/** Whether any of it lies in the interval. */
export function isDuring(dated: Dated, { from, to }: Interval): boolean {
  const ends = (bound: string): readonly [string, string] =>
    isDay(bound) ? localSpan(dated) : (dated.period ?? [dated.datetime, dated.datetime]);
  return (!from || ends(from)[1] >= from) && (!to || ends(to)[0] <= to);
}
