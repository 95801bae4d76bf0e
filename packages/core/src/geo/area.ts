// An area of interest is a list of polygons in longitude and latitude, split at the antimeridian.

import * as z from 'zod';
import { InvalidInputError } from '../errors.ts';
import { validate } from '../input/validate.ts';
import { clipAroundGlobe, unwrapBounds } from './antimeridian.ts';
import type { Bounds } from './grid.ts';
import { type Polygon, rectangle } from './polygons.ts';

/** `remedy` is for coordinates that look projected. */
export function checkDegrees([west, south, east, north]: Bounds, name: string, remedy: string): void {
  const [longitude, latitude] = [Math.max(Math.abs(west), Math.abs(east)), Math.max(Math.abs(south), Math.abs(north))];
  if (longitude > 360 || latitude > 180) {
    throw new InvalidInputError(
      `${name}: coordinates such as ${east}, ${north} look projected, not degrees. ${remedy}`,
    );
  }
  if (latitude > 90) {
    throw new InvalidInputError(
      `${name}: ${latitude} is no latitude, so the coordinates look swapped. Put longitude first.`,
    );
  }
}

const FOUR_NUMBERS = 'expected four numbers: west, south, east, north';
const coordinate = z.number(FOUR_NUMBERS);
const boundsSchema = z.tuple([coordinate, coordinate, coordinate, coordinate], FOUR_NUMBERS);

/** West is greater than east for a box across the antimeridian. */
export function parseBbox(value: unknown, name: string): Polygon[] {
  const bounds = validate(boundsSchema, value, name);
  checkDegrees(bounds, name, 'Give longitudes and latitudes.');
  const [west, south, east, north] = unwrapBounds(bounds);
  const isReversed = bounds[0] > bounds[2] && east - west > 180;
  if (south >= north || west === east || isReversed) {
    throw new InvalidInputError(`${name}: ${bounds.join(',')} is empty or out of order. Give west,south,east,north.`);
  }
  return clipAroundGlobe([[rectangle([west, south, east, north])]], [-180, -90, 180, 90]);
}
