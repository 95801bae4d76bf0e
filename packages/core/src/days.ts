// Days are written as 2024-05-17, in UTC.
import { range } from './arrays.ts';

export const DAY_MS = 86_400_000;
/** Scenes this near in time are of one pass: a satellite comes round again in about a hundred minutes. */
export const PASS_MS = 50 * 60_000;
export const YEAR_DAYS = 365.25;

export function dayAfter(day: string, days = 1): string {
  return new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
}

/** With both ends. */
export function daysFrom(first: string, last: string): string[] {
  return range(0, (Date.parse(last) - Date.parse(first)) / DAY_MS + 1).map((days) => dayAfter(first, days));
}
