import { dayAfter } from '@verdigrid/core/days';
import * as z from 'zod';

/** Both days count. */
export interface Period {
  from: string;
  to: string;
}

/** Ten days are the 1st to the 10th, the 11th to the 20th, and the rest of the month. */
export const PERIOD_LENGTHS = ['10d', 'month'] as const;
export type PeriodLength = (typeof PERIOD_LENGTHS)[number];

export function periodAround(day: string, length: PeriodLength): Period {
  const month = day.slice(0, 7);
  const last = dayAfter(`${dayAfter(`${month}-01`, 31).slice(0, 7)}-01`, -1);
  if (length === 'month') return { from: `${month}-01`, to: last };
  const third = Math.min(2, Math.floor((Number(day.slice(8, 10)) - 1) / 10));
  return { from: `${month}-${third}1`, to: third === 2 ? last : `${month}-${third + 1}0` };
}

export const startYear = ({ from }: Period): number => Number(from.slice(0, 4));

/** The same part of another year. */
export function inYear({ from }: Period, year: number, length: PeriodLength): Period {
  return periodAround(`${year}${from.slice(4)}`, length);
}

/** A year each, from the first day's anniversaries. So a season may cross New Year. */
export function seasonsIn({ from, to }: Period): Period[] {
  // Parsing rolls 29 February over into March.
  const next = dayAfter(`${startYear({ from, to }) + 1}${from.slice(4)}`, 0);
  return next > to ? [{ from, to }] : [{ from, to: dayAfter(next, -1) }, ...seasonsIn({ from: next, to })];
}

/** Checked in a year that has no 29 February, since a season must end in every year. */
function isSeason(days: string): boolean {
  const isDate = (day: string): boolean => z.iso.date().safeParse(`2023-${day}`).success;
  return days.split('/').length === 2 && days.split('/').every(isDate);
}

export const seasonSchema = z.string().refine(isSeason, 'expected a first and a last day, as in 04-01/10-31');

/** The same days of each year, written as 04-01/10-31, as far as they touch a range. They may cross New Year. */
export function yearlySeasons(days: string, range: Period): Period[] {
  const [first = '', last = ''] = days.split('/');
  const seasons: Period[] = [];
  for (let year = startYear(range) - 1; `${year}-${first}` <= range.to; year++)
    seasons.push({ from: `${year}-${first}`, to: `${last < first ? year + 1 : year}-${last}` });
  return seasons.filter(({ to }) => to >= range.from);
}
