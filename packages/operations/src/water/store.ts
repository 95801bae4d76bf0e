// The monitor's water: for each set of zones, place and year, what the weather says. ndvi is joined in when it is read.
import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '@verdigrid/core/arrays';
import { BusyError } from '@verdigrid/core/errors';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import type { Point } from '@verdigrid/core/geo/polygons';
import { updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import { waterDays, withSpinUp } from '@verdigrid/methods/water/balance';
import type { WaterDay } from '@verdigrid/methods/water/water-row';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { keySegment, ZONES } from '@verdigrid/stac/catalog/layout';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import * as z from 'zod';
import type { ZoneSet } from '../monitor/rules.ts';
import type { ConfiguredWeather } from '../weather/configured-weather.ts';
import { publishOutlines } from '../zones/store.ts';
import { byWeatherPlace } from './places.ts';

export const waterYearSchema = z.object({
  formatVersion: formatVersionSchema,
  days: z.array(z.custom<WaterDay>((day) => typeof (day as WaterDay | undefined)?.date === 'string')),
});

/** No product may be called "water", so the folder is free. */
export function waterFolder(set: string, place?: Point): string {
  return `${ZONES}${keySegment(set)}/water/${place ? `${place[1]}_${place[0]}/` : ''}`;
}

export interface WaterKeeper {
  catalog: Storage;
  entries: readonly IndexEntry[];
  weather: ConfiguredWeather;
  /** When to leave the rest for the next attempt, which finds the weather so far in the catalog. */
  deadline?: number | undefined;
}

export interface KeptWater {
  /** How many have a reference evapotranspiration. */
  days: number;
  /** Of an outage. That is no error, since what is known is kept all the same, and the next turn asks again. */
  warning?: string;
}

/** From the New Year before a place's first scene, to its last day that has weather. */
export async function keepWater(
  { catalog, entries, weather, deadline }: WaterKeeper,
  set: ZoneSet,
): Promise<KeptWater> {
  const today = new Date().toISOString().slice(0, 10);
  const scenes = entries.filter(({ kind, products }) => !kind && products.includes('ndvi'));
  await publishOutlines(catalog, set.name, set.zones);
  const kept: KeptWater = { days: 0 };
  for (const { place, zones } of byWeatherPlace(set.zones)) {
    if (deadline && Date.now() > deadline) throw new BusyError(`The water of ${set.name} needs another turn.`);
    const first = scenes.reduce(
      (day, { datetime, bbox }) =>
        datetime < day && zones.some((zone) => boxesOverlap(zone.bbox, bbox)) ? datetime : day,
      today,
    );
    const period = { from: `${first.slice(0, 4)}-01-01`, to: today };
    const local = await weather.near(catalog, place, withSpinUp(period));
    if (local.outage) kept.warning ??= `${set.name}: the water is not up to date. ${local.outage}.`;
    const all = waterDays(local, period);
    const known = all.slice(0, all.findLastIndex(({ rain, eto }) => rain !== null || eto !== null) + 1);
    for (const [year, days] of groupBy(known, ({ date }) => date.slice(0, 4)))
      await updateDocument(catalog, `${waterFolder(set.name, place)}${year}.json`, waterYearSchema, (current) =>
        current && isDeepStrictEqual(current.days, days) ? current : { formatVersion: FORMAT_VERSION, days },
      );
    kept.days += known.filter(({ eto }) => eto !== null).length;
  }
  return kept;
}
