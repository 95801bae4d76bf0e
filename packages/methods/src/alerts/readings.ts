// What the rules share that hold a zone's mean against an expected value.

import { DAY_MS } from '@verdigrid/core/days';
import * as z from 'zod';
import { LEAST_SEEN } from '../zones/zone-row.ts';
import type { Observation, ZoneEvent } from './kind.ts';

export const ndviOnly = z.literal(
  'ndvi',
  'expected "ndvi", for which this kind of rule is set. For another product, give a bound with "below" or "above"',
);

/** An observation that can be judged. */
export interface Reading {
  observation: Observation;
  /** Whole days since 1970. That of a period is its middle. */
  day: number;
  value: number;
}

/** A time in which a zone stayed under what was expected of it. */
export interface Shortfall {
  /** The first low reading, the one that showed the shortfall to last, and the latest that showed it. */
  first: Reading;
  confirming: Reading;
  latest: Reading;
  /** The value that the confirming reading should have had. */
  expected: number;
  /** The reading that showed the zone to have recovered, or the season to be over. */
  ending?: Reading | undefined;
}

function toReading(observation: Observation): Reading {
  const { day, lastDay, mean } = observation;
  return { observation, day: Math.floor((Date.parse(day) + Date.parse(lastDay)) / 2 / DAY_MS), value: mean };
}

/** Oldest first. Only a day's first is kept, since two passes on one day show nothing lasting. */
export function toReadings(observations: readonly Observation[]): Reading[] {
  return observations
    .filter(({ seen }) => seen >= LEAST_SEEN)
    .map(toReading)
    .filter(({ day }, index, all) => day !== all[index - 1]?.day);
}

export function toEvent(zone: string, shortfall: Shortfall, words: Pick<ZoneEvent, 'finding' | 'detail'>): ZoneEvent {
  const { first, confirming, latest, expected, ending } = shortfall;
  return {
    zone,
    start: first.observation,
    confirmed: confirming.observation,
    latest: latest.observation,
    end: ending?.observation,
    value: confirming.value,
    expected,
    ...words,
  };
}
