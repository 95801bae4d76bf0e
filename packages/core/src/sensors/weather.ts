// The weather of a scene's days, as numbers for formulas.

import { mean } from '../arrays.ts';
import { dayAfter, daysFrom, localDay, localSpan } from '../days.ts';
import { sceneDated } from './acquisition-geometry.ts';
import type { NamedTexts, Scene, SceneConstants } from './scene.ts';

/** Of shortwave radiation, the share that photosynthesis can use. */
const PAR_SHARE = 0.48;

export interface WeatherDay {
  /** In MJ/m². */
  shortwave?: number | undefined;
  /** In °C. */
  tmin?: number | undefined;
  tmean?: number | undefined;
  /** The vapour pressure deficit, in Pa. */
  vpd?: number | undefined;
  /** Above 5 °C, since 1 January. */
  degreeDays?: number | undefined;
}

export interface Weather {
  /** For messages. */
  name: string;
  on(date: string): WeatherDay | undefined;
}

/** The mean over the days. A value that any of them lacks is lacking. */
export function weatherConstants(weather: Weather | undefined, dates: readonly string[]): SceneConstants {
  const names = { par: 'shortwave', tmin: 'tmin', vpd: 'vpd', degree_days: 'degreeDays' } as const;
  const facts = { derived: [] as NamedTexts, absences: [] as NamedTexts };
  for (const [name, field] of Object.entries<keyof WeatherDay>(names)) {
    const values = dates.map((date) => weather?.on(date)?.[field] ?? Number.NaN);
    const value = mean(values) * (name === 'par' ? PAR_SHARE : 1);
    const lacking = `${field === 'degreeDays' ? 'tmean for every day from 1 January to' : `${field} for`} ${dates[values.findIndex(Number.isNaN)]}`;
    if (Number.isFinite(value)) facts.derived.push([name, String(value)]);
    else
      facts.absences.push([name, weather ? `${weather.name} has no ${lacking}` : 'it needs "weather" in the config']);
  }
  return facts;
}

/** A period of over a year has no weather of its own. */
export function weatherDays(scene: Scene): string[] {
  const dated = sceneDated(scene);
  const [first, last] = localSpan(dated);
  return last < dayAfter(first, 366) ? daysFrom(first, last) : [localDay(dated)];
}
