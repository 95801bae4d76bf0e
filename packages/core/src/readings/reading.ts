// A reading is one way to turn a band's stored numbers into values.

import { InvalidInputError } from '../errors.ts';
import { toSignificant } from '../rounding.ts';
import { TEN_THOUSANDTHS, USGS } from '../sensors/scales.ts';
import type { Band } from '../sensors/scene.ts';
import type { SampleType } from '../tiff/image.ts';
import { type Raster, rasterBand } from '../tiff/raster.ts';

/** value = stored × scale + offset. */
export interface Reading {
  scale: number;
  offset: number;
}

/** What the pixels showed of some bands. It is kept with the item. */
export interface Decision extends Reading {
  /** Of all that it was decided from. */
  hash: string;
  /** A fill value that nothing declares. */
  fill?: number | undefined;
  /** None where the metadata was plain, and the pixels agreed. */
  reasons: string[];
  /** The pixels could not tell, and the scene's weather or a missing band is why. */
  isUncertain?: boolean | undefined;
}

/** By the names of the bands that were sampled. */
export type Decisions = Record<string, Decision>;

export interface OpenBand {
  name: string;
  band: Band;
  raster: Raster;
  decision?: Decision | undefined;
}

export const UNSCALED: Reading = { scale: 1, offset: 0 };

/** Tags often hold a number that has been through a 32-bit float. */
export function isNear(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-4 * Math.abs(b);
}

export function isSameReading(a: Reading, b: Reading): boolean {
  return isNear(a.scale, b.scale) && isNear(a.offset, b.offset);
}

export function toValue({ scale, offset }: Reading, stored: number): number {
  return stored * scale + offset;
}

export function toStored({ scale, offset }: Reading, value: number): number {
  return (value - offset) / scale;
}

/** As the config takes it. */
export function describeReading({ scale, offset }: Reading): string {
  return `{ "scale": ${toSignificant(scale, 7)}, "offset": ${toSignificant(offset, 7)} }`;
}

export function sampleType({ band, raster }: OpenBand): SampleType {
  return rasterBand(raster, band.index).image.format.sampleType;
}

/** The config's or the item's word, else the file's, else the sensor's usual one. */
export function statedReading(open: OpenBand): Reading {
  const { name, band, raster } = open;
  const tagged = rasterBand(raster, band.index);
  const isFloat = sampleType(open).startsWith('float');
  const usual = isFloat || (!band.usual && band.kind !== 'reflectance') ? UNSCALED : band.usual;
  // GDAL writes 1 and 0 for "not set" as soon as any of a band's metadata is.
  const own = (tagged.scale ?? 1) === 1 && !tagged.offset ? undefined : tagged;
  const scale = band.scale ?? own?.scale ?? usual?.scale;
  if (!scale) {
    throw new InvalidInputError(
      `${raster.name} holds ${name} as integers, and neither it nor its item gives their scale. State raster:scale on the asset, or "scale" under "sensors" in the config.`,
    );
  }
  // An offset goes with its own scale only. Nobody but the USGS scales reflectance by its number.
  const known = [usual, band.kind === 'reflectance' && !band.configured && USGS].find(
    (reading) => reading && isNear(scale, reading.scale),
  );
  const implied = known ? known.offset : 0;
  // GDAL gives a file that has only a scale the offset 0. Sentinel-2 alone is published both with and without its own.
  const taggedOffset = own?.offset === 0 && !isNear(scale, TEN_THOUSANDTHS.scale) ? undefined : own?.offset;
  const offset = band.offset ?? taggedOffset ?? implied;
  if (band.kind === 'reflectance' && Math.abs(offset) >= 1) {
    throw new InvalidInputError(
      `${raster.name}: the offset ${offset} is impossible for reflectance. State it after scaling: value = stored × scale + offset.`,
    );
  }
  return { scale, offset };
}
