// A region is lastingly less green than in its earlier years, and warmer too where its temperature is known.

import { mean, range } from '@verdigrid/core/arrays';
import { YEAR_DAYS } from '@verdigrid/core/days';
import type { Reading, Shortfall } from '../readings.ts';
import { firstFrom, GAP_DAYS, normal } from './normals.ts';

/** Of the normal. */
const LOW = 0.9;
const RECOVERED = 0.95;
/** Kelvin over the normal. */
const WARM = 1;
/** From the first low reading to the last: four weekly ones, three 10-day composites or two monthly ones. */
const LASTING_DAYS = 20;
/** One pass's temperature is that day's weather, so those of about two weeks are averaged. */
const WARMTH_DAYS = 16;
/** A spell that has not been seen for this long is over. */
const LAPSE_DAYS = 120;
/** The growing season is when the normal is at least this ndvi, and this share of its yearly peak. */
const GREEN = 0.2;
const IN_SEASON = 0.5;
const MONTHS = 12;

export interface DrySpell extends Shortfall {
  /** Kelvin over the normal. Undefined if the zone was judged without temperature. */
  warmer: number | undefined;
}

function isGrowingSeason(series: readonly Reading[], day: number, expected: number): boolean {
  const otherMonths = range(1, MONTHS).map((month) => normal(series, day + (month * YEAR_DAYS) / MONTHS) ?? 0);
  return expected >= Math.max(GREEN, IN_SEASON * Math.max(...otherMonths));
}

/** The mean excess over the normal in the days up to `day`. Undefined if none can be told. */
function warmth(temperatures: readonly Reading[], day: number, days: number): number | undefined {
  const excesses = temperatures
    .slice(firstFrom(temperatures, day - days + 1), firstFrom(temperatures, day + 1))
    .map((reading) => reading.value - (normal(temperatures, reading.day) ?? Number.NaN))
    .filter(Number.isFinite);
  return excesses.length > 0 ? mean(excesses) : undefined;
}

export function findDrySpells(greenness: readonly Reading[], temperatures: readonly Reading[]): DrySpell[] {
  const spells: DrySpell[] = [];
  let run: { first: Reading; last: Reading; spell?: DrySpell } | undefined;
  const endRun = (ending: Reading): undefined => {
    if (run?.spell) run.spell.ending = ending;
  };
  for (const now of greenness) {
    if (run && now.day - run.last.day > (run.spell ? LAPSE_DAYS : GAP_DAYS)) run = endRun(now);
    const expected = normal(greenness, now.day);
    if (expected === undefined) continue;
    if (now.value > (run?.spell ? RECOVERED : LOW) * expected || !isGrowingSeason(greenness, now.day, expected)) {
      run = endRun(now);
    } else if (run?.spell) {
      run.last = run.spell.latest = now;
    } else {
      const warmer = warmth(temperatures, now.day, WARMTH_DAYS) ?? warmth(temperatures, now.day, GAP_DAYS);
      run = warmer !== undefined && warmer < WARM ? undefined : { first: run?.first ?? now, last: now };
      if (!run || now.day - run.first.day < LASTING_DAYS) continue;
      run.spell = { first: run.first, confirming: now, latest: now, expected, warmer };
      spells.push(run.spell);
    }
  }
  return spells;
}
