// Figures and dates as an alert's sentences give them.

import type { Observation, ZoneEvent } from './kind.ts';

export const percent = (share: number): string => `${Math.round(100 * share)} %`;

export const figure = (value: number): string => String(Number(value.toPrecision(3)));

const when = ({ day, lastDay }: Observation): string => (day === lastDay ? day : `the period ${day} to ${lastDay}`);

/** All that is said of an event after its zone's name. */
export function describeEvent({ start, confirmed, finding, detail }: ZoneEvent): string {
  const dates = `since ${when(start)}${start.day === confirmed.day ? '' : `, confirmed by ${when(confirmed)}`}`;
  return [`${finding} (${dates}).`, `${percent(confirmed.seen)} of the zone was seen.`, detail ?? []].flat().join(' ');
}
