// What NASA POWER has answered is kept in the catalog, so that it is asked once for each cell and day.
import { at, range } from '@verdigrid/core/arrays';
import { mapConcurrently } from '@verdigrid/core/async';
import { dayAfter, daysFrom } from '@verdigrid/core/days';
import { errorMessage, UnavailableError } from '@verdigrid/core/errors';
import type { Point } from '@verdigrid/core/geo/polygons';
import { readDocument, updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Period } from '@verdigrid/methods/series/periods';
import type { WeatherRecord } from '@verdigrid/methods/water/measures';
import { POWER_FIRST_DAY, POWER_MEASURES, PowerApi, powerCell } from '@verdigrid/methods/water/power';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { WEATHER } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';

/** Its sunshine is about a week late. What it lacks after twice that is not waited for. */
export const POWER_LATE_DAYS = 14;
/** Its final figures come within some months. A day that was lacking even after that is not asked for again. */
const FINAL_DAYS = 150;
const ASK_AGAIN_MS = 12 * 3_600_000;
/** After it could not be reached. */
const REST_MS = 5 * 60_000;
const YEARS_AT_ONCE = 16;

const yearSchema = z.object({
  formatVersion: formatVersionSchema,
  asked: z.iso.datetime(),
  elevation: z.number().optional(),
  days: z.record(z.iso.date(), z.record(z.string(), z.number())),
});

type Year = z.output<typeof yearSchema>;

const yearKey = ([longitude, latitude]: Point, year: number): string =>
  `${WEATHER}${latitude}_${longitude}/${year}.json`;
const yearOf = (date: string): number => Number(date.slice(0, 4));
const latest = (a: string, b: string): string => (a > b ? a : b);
const earliest = (a: string, b: string): string => (a < b ? a : b);

function isWorthAsking(kept: Year | undefined, year: number, { from, to }: Period, now: number): boolean {
  if (!kept) return true;
  const unsettled = latest(latest(from, `${year}-01-01`), dayAfter(kept.asked.slice(0, 10), -FINAL_DAYS));
  const isLacking = (date: string): boolean =>
    POWER_MEASURES.some((measure) => kept.days[date]?.[measure] === undefined);
  return (
    now - Date.parse(kept.asked) >= ASK_AGAIN_MS && daysFrom(unsettled, earliest(to, `${year}-12-31`)).some(isLacking)
  );
}

export class PowerCache {
  readonly #api: PowerApi;
  #outage: { error: UnavailableError; until: number } | undefined;

  constructor(url: string) {
    this.#api = new PowerApi(url);
  }

  /** Whole years, in one request. A value that is kept never changes, so no result is made again for a revision. */
  async #fetch(
    catalog: Storage,
    cell: Point,
    years: readonly number[],
    kept: Map<number, Year | undefined>,
  ): Promise<void> {
    if (this.#outage && Date.now() < this.#outage.until) throw this.#outage.error;
    const asked = new Date().toISOString();
    const period = { from: `${at(years, 0)}-01-01`, to: earliest(`${years.at(-1)}-12-31`, asked.slice(0, 10)) };
    const { elevation, days } = await this.#api.ask(cell, period).catch((error) => {
      if (error instanceof UnavailableError) this.#outage = { error, until: Date.now() + REST_MS };
      throw error;
    });
    for (const year of years) {
      const merge = (old: Year | undefined): Year => {
        const own = Object.entries(days).filter(([date]) => yearOf(date) === year);
        const added = Object.fromEntries(own.map(([date, day]) => [date, { ...day, ...old?.days[date] }]));
        return {
          formatVersion: FORMAT_VERSION,
          asked,
          elevation: old?.elevation ?? elevation,
          days: { ...old?.days, ...added },
        };
      };
      kept.set(year, await updateDocument(catalog, yearKey(cell, year), yearSchema, merge));
    }
  }

  /** Unless it `mayAsk`, it gives what is kept, and writes nothing. */
  async record(catalog: Storage, place: Point, wanted: Period, mayAsk: boolean): Promise<WeatherRecord> {
    const [cell, now] = [powerCell(place), new Date()];
    const today = now.toISOString().slice(0, 10);
    const period = { from: latest(wanted.from, POWER_FIRST_DAY), to: earliest(wanted.to, today) };
    const years = period.from > period.to ? [] : range(yearOf(period.from), yearOf(period.to) + 1);
    const read = async (year: number): Promise<[number, Year | undefined]> => [
      year,
      await readDocument(catalog, yearKey(cell, year), yearSchema),
    ];
    const kept = new Map(await mapConcurrently(years, YEARS_AT_ONCE, read));
    const due = years.filter((year) => mayAsk && isWorthAsking(kept.get(year), year, period, now.getTime()));

    const recent = dayAfter(today, -POWER_LATE_DAYS);
    let outage: string | undefined;
    try {
      if (due.length > 0) await this.#fetch(catalog, cell, due, kept);
    } catch (error) {
      // The last days are asked for again in any case, so other products need not wait for them.
      if (!(error instanceof UnavailableError) || wanted.to < recent) throw error;
      outage = `NASA POWER could not be reached (${errorMessage(error)})`;
    }
    return {
      name: 'NASA POWER',
      source: 'power',
      outage,
      elevation: [...kept.values()].find((year) => year?.elevation !== undefined)?.elevation,
      read: (measure, date) => kept.get(yearOf(date))?.days[date]?.[measure],
      delayOf: (date) =>
        outage ?? (date >= recent ? `NASA POWER has no weather for ${date} yet. It is about a week late` : undefined),
    };
  }
}
