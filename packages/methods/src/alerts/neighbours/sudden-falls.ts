// A sudden, lasting fall in a field's own series, for a field that has too few peers.
// Damage is a step down from a steady or rising course. Ripening is a slope, and harvest leaves stubble.

import { at } from '@verdigrid/core/arrays';
import type { Reading, Shortfall } from '../readings.ts';
import { IN_LEAF } from './lags.ts';

/** Of the season's peak. A crop that is further down has begun to ripen. */
const NEAR_PEAK = 0.9;
const PEAK_DAYS = 120;
/** Over a longer gap, a slope cannot be told from a step. */
const SUDDEN_DAYS = 32;
/** Haze that no band shows can linger for a day or two. */
const LASTING_DAYS = 3;
/** Growth is measured over at least the first, and carried on for at most the second. */
const TREND_DAYS = 10;
const GROWTH_DAYS = 20;
/** The ndvi of a closed canopy, where growth stops showing. */
const CLOSED = 0.9;
/** Of the expected value. */
const LOW = 0.85;
/** Of the value before the fall. Above it, the field has not fallen, or has recovered. */
const LEVEL = 0.925;
/** Of the value before the fall. Under it, the field was cut. */
const CUT = 0.55;
/** A step falls no further. It may by this share of its first rate, or by the noise of a field's mean. */
const FURTHER = 1 / 3;
const NOISE = 0.02;
/** By then a crop that has not recovered has ripened. */
const LAPSE_DAYS = 90;

/** The readings up to `last` that are at most `days` older than it, newest first. */
function recent(series: readonly Reading[], last: number, days: number): Reading[] {
  const since = at(series, last).day - days;
  const found: Reading[] = [];
  for (let index = last; index >= 0 && at(series, index).day >= since; index--) found.push(at(series, index));
  return found;
}

/** The course that the field was on at `last`, by day. Undefined unless the crop was in leaf, and not yet ripening. */
function expectedCourse(series: readonly Reading[], last: number): ((day: number) => number) | undefined {
  const [before, ...earlier] = recent(series, last, PEAK_DAYS);
  if (!before || before.value < IN_LEAF) return undefined;
  const reference = earlier.find(({ day }) => before.day - day >= TREND_DAYS);
  if (!reference || earlier.some(({ value }) => before.value < NEAR_PEAK * value)) return undefined;
  // Growth slows as the canopy closes, so only half its rate is carried on, and not far.
  const growth = Math.max(0, (before.value - reference.value) / (before.day - reference.day)) / 2;
  const ceiling = Math.max(CLOSED, before.value);
  return (day) => Math.min(ceiling, before.value + growth * Math.min(GROWTH_DAYS, day - before.day));
}

/** The fall that begins at `index`, if there is one: the index of the reading that confirms it, and what was expected. */
function confirmFall(series: readonly Reading[], index: number): { next: number; expected: number } | undefined {
  const [before, first] = [at(series, index - 1), at(series, index)];
  if (first.day - before.day > SUDDEN_DAYS || first.value > LEVEL * before.value) return undefined;
  const course = expectedCourse(series, index - 1);
  if (!course || first.value < CUT * before.value) return undefined;
  for (let next = index; next < series.length; next++) {
    const { day, value } = at(series, next);
    const days = day - first.day;
    if (days > SUDDEN_DAYS || value > LOW * course(day)) return undefined;
    // A slope would have gone on falling at the same rate. One reading that is lower still may be haze, so look on.
    const slope = (before.value - first.value) * Math.min(1, days / (first.day - before.day));
    const isLevel = first.value - value <= Math.max(NOISE, FURTHER * slope);
    if (days >= LASTING_DAYS && isLevel && value >= CUT * before.value) return { next, expected: course(day) };
  }
  return undefined;
}

export function findSuddenFalls(series: readonly Reading[]): Shortfall[] {
  const falls: Shortfall[] = [];
  for (let index = 1; index < series.length; index++) {
    const fall = confirmFall(series, index);
    if (!fall) continue;
    const [before, first, confirming] = [at(series, index - 1), at(series, index), at(series, fall.next)];
    const isOver = ({ day, value }: Reading): boolean =>
      value > LEVEL * fall.expected || value < CUT * before.value || day - first.day > LAPSE_DAYS;
    for (index = fall.next + 1; index < series.length && !isOver(at(series, index)); ) index++;
    falls.push({ first, confirming, latest: at(series, index - 1), expected: fall.expected, ending: series[index] });
  }
  return falls;
}
