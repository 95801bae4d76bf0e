import * as z from 'zod';
import { at, knownKeys } from '../arrays.ts';

/** Evenly spaced stops, under the names that matplotlib and TiTiler use. All can be read by colour-blind people. */
export const RAMPS = {
  ylgn: ['#ffffe5', '#f7fcb9', '#d9f0a3', '#addd8e', '#78c679', '#41ab5d', '#238443', '#006837', '#004529'],
  ylgnbu: ['#ffffd9', '#edf8b1', '#c7e9b4', '#7fcdbb', '#41b6c4', '#1d91c0', '#225ea8', '#253494', '#081d58'],
  brbg: [
    '#543005',
    '#8c510a',
    '#bf812d',
    '#dfc27d',
    '#f6e8c3',
    '#f5f5f5',
    '#c7eae5',
    '#80cdc1',
    '#35978f',
    '#01665e',
    '#003c30',
  ],
  viridis: ['#440154', '#472d7b', '#3b528b', '#2c728e', '#21918c', '#28ae80', '#5ec962', '#addc30', '#fde725'],
  inferno: ['#000004', '#210c4a', '#57106e', '#8a226a', '#bc3754', '#e45a31', '#f98e09', '#f9cb35', '#fcffa4'],
} as const;

export type RampName = keyof typeof RAMPS;
export const rampSchema = z.enum(knownKeys(RAMPS));

/** Red, green and blue of a colour such as #1a9850. */
export function parseColour(colour: string): number[] {
  return [1, 3, 5].map((digit) => Number.parseInt(colour.slice(digit, digit + 2), 16));
}

/** `position` runs from 0 to 1. */
export function colourAt(ramp: RampName, position: number): number[] {
  const stops: readonly string[] = RAMPS[ramp];
  const place = position * (stops.length - 1);
  const index = Math.min(Math.floor(place), stops.length - 2);
  const next = parseColour(at(stops, index + 1));
  return parseColour(at(stops, index)).map((from, i) => Math.round(from + (at(next, i) - from) * (place - index)));
}
