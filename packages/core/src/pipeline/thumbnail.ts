import { encode } from 'fast-png';
import { range } from '../arrays.ts';
import { extentOf } from '../geo/grid.ts';
import type { Range } from '../products/definition.ts';
import { colourAt, type RampName } from '../products/ramps.ts';
import type { Reader } from '../storage/storage.ts';
import { bandOf, openRaster } from '../tiff/raster.ts';
import { readPixels } from '../tiff/read-pixels.ts';

/** The palette's first entry is clear, for nodata. */
const SHADES = 255;

/** A PNG of a COG's smallest level, which is one tile. The stretch is in stored units. */
export async function drawThumbnail(
  reader: Reader,
  key: string,
  ramp: RampName,
  [low, high]: Range,
): Promise<Uint8Array> {
  const raster = await openRaster(reader, key);
  const band = bandOf(raster, 0);
  const smallest = band.overviews.at(-1) ?? band;
  const { width, height } = smallest.image.format;
  const values = await readPixels(reader, raster, smallest, extentOf({ width, height }));

  const data = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? Number.NaN;
    const position = high > low ? Math.min(1, Math.max(0, (value - low) / (high - low))) : 0.5;
    if (!Number.isNaN(value)) data[i] = 1 + Math.round(position * (SHADES - 1));
  }
  const palette = [[0, 0, 0, 0], ...range(0, SHADES).map((shade) => [...colourAt(ramp, shade / (SHADES - 1)), 255])];
  return encode({ width, height, data, channels: 1, depth: 8, palette }, { zlib: { level: 1 } });
}
