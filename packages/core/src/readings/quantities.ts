// What each measured band can be on Earth.

import { withoutDate } from '../sensors/band-names.ts';
import { TEN_THOUSANDTHS } from '../sensors/scales.ts';
import type { Band } from '../sensors/scene.ts';
import { type Reading, UNSCALED } from './reading.ts';

type Range = readonly [number, number];

export interface Quantity {
  /** A single pixel outside it is fill, whatever the tags say. */
  pixel: Range;
  /** Of the size of the higher values in a scene. */
  level: Range;
  /** The least that a provider writes. Cloud tops reach it. */
  floor?: number;
  /** Ways in which it is published, beside the sensor's own: first the common ones, then the rare. */
  readings?: readonly (readonly Reading[])[];
}

/** It leaves out -9999 and 32767 in ten-thousandths. */
const REFLECTANCE_PIXEL: Range = [-0.5, 3];

const CELSIUS = { scale: 1, offset: 273.15 };
const KELVIN: Quantity = {
  pixel: [100, 2000],
  level: [175, 360],
  floor: 150,
  readings: [[UNSCALED, CELSIUS], [0.1, 0.02, 0.01].map((scale) => ({ scale, offset: 0 }))],
};
const INDEX: Quantity = { pixel: [-3, 3], level: [0.0003, 1.5], readings: [[TEN_THOUSANDTHS]] };
const FRACTION: Quantity = { pixel: [0, 1.5], level: [0.01, 1.05] };
/** In W/(m² sr µm). */
const SURFACE_RADIANCE: Quantity = { pixel: [0, 1000], level: [0.1, 30] };
const SKY_RADIANCE: Quantity = { pixel: [-1, 100], level: [0.005, 20] };

const QUANTITIES: readonly [RegExp, Quantity][] = [
  [/^lwir1[12](_night)?$/, KELVIN],
  [/^given_(ndvi|evi)$/, INDEX],
  [/^(atran|emis)$/, FRACTION],
  [/^trad\d?$/, SURFACE_RADIANCE],
  [/^[ud]rad$/, SKY_RADIANCE],
];

/** Nothing for a band that a user has named. `name` may be that on one date of a stack. */
export function findQuantity(name: string): Quantity | undefined {
  return QUANTITIES.find(([pattern]) => pattern.test(withoutDate(name)))?.[1];
}

export function possiblePixels(name: string, { kind }: Band): Range | undefined {
  if (kind === 'reflectance') return REFLECTANCE_PIXEL;
  return kind === 'measure' ? findQuantity(name)?.pixel : undefined;
}
