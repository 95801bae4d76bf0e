// Figures and dates as an alert's sentences give them.

import { briefList, counted } from '@verdigrid/core/plural';
import { percent, toSignificant } from '@verdigrid/core/rounding';
import type { Observation, ZoneEvent } from './kind.ts';

export const figure = (value: number): string => String(toSignificant(value, 3));

const when = ({ day, lastDay }: Observation): string => (day === lastDay ? day : `the period ${day} to ${lastDay}`);

/** All that is said of an event after its zone's name. */
export function describeEvent({ start, confirmed, finding, detail }: ZoneEvent): string {
  const dates = `since ${when(start)}${start.day === confirmed.day ? '' : `, confirmed by ${when(confirmed)}`}`;
  return [`${finding} (${dates}).`, `${percent(confirmed.seen)} of the zone was seen.`, detail ?? []].flat().join(' ');
}

/** A reason that holds for `some` of the zones. There is none if they are none. */
export function inSomeZones(all: readonly unknown[], some: readonly { id: string }[], sentence: string): string[] {
  const names = briefList(some.map(({ id }) => id));
  return some.length === 0 ? [] : [`In ${counted(some.length, 'zone')} of ${all.length} (${names}), ${sentence}`];
}
