// Dates are the scenes' local days. They are formatted as UTC, so that the browser's time zone cannot move them.
import { dayAfter } from '@verdigrid/core/days';
import { percent } from '@verdigrid/core/rounding';

const DATE = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', year: 'numeric', timeZone: 'UTC' });
const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', timeZone: 'UTC' });
const MONTH = new Intl.DateTimeFormat('en-GB', { month: 'short', year: 'numeric', timeZone: 'UTC' });
const TICK = new Intl.NumberFormat('en', { maximumSignificantDigits: 5 });
const NUMBER = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });

/** As the server's `datetime` parameter. */
export function periodEnding(last: string, days: number): string {
  return `${dayAfter(last, 1 - days)}/${last}`;
}

export function dateText(date: string): string {
  return DATE.format(new Date(date));
}

/** All of an axis's ticks are written alike. */
export function dateTickText(tick: Date, ticks: readonly Date[]): string {
  return (ticks.every((other) => other.getUTCDate() === 1) ? MONTH : DAY).format(tick);
}

export function tickText(value: number): string {
  return TICK.format(value);
}

export function periodText(last: string, days: number): string {
  return DATE.formatRange(new Date(dayAfter(last, 1 - days)), new Date(last));
}

export function spanText({ start, end }: { start: string; end: string | null }): string {
  return end === null ? `since ${dateText(start)}` : DATE.formatRange(new Date(start), new Date(end));
}

/** Of a zone's whole area. */
export function seenText(share: number): string {
  return `${percent(share)} seen`;
}

export const HAZE_TEXT = 'Hazy: bluer than the zone’s clear dates. Rankings and alerts pass over it.';

export function valueText(value: number, unit = ''): string {
  return `${NUMBER.format(value)} ${unit}`.trim();
}

export function sizeText(bytes: number): string {
  return bytes < 1e6 ? valueText(bytes / 1e3, 'kB') : valueText(bytes / 1e6, 'MB');
}

export function placeText([lon, lat]: readonly [number, number]): string {
  return `${Math.abs(lat).toFixed(4)}°${lat < 0 ? 'S' : 'N'}, ${Math.abs(lon).toFixed(4)}°${lon < 0 ? 'W' : 'E'}`;
}
