import { extentOf } from '../geo/grid.ts';
import type { Range } from '../products/definition.ts';
import { drawPicture } from '../products/picture.ts';
import type { RampName } from '../products/ramps.ts';
import type { Reader } from '../storage/storage.ts';
import { bandOf, openRaster } from '../tiff/raster.ts';
import { readPixels } from '../tiff/read-pixels.ts';

/** A PNG of a COG's smallest level, which is one tile. The stretch is in stored units. */
export async function drawThumbnail(reader: Reader, key: string, ramp: RampName, stretch: Range): Promise<Uint8Array> {
  const raster = await openRaster(reader, key);
  const band = bandOf(raster, 0);
  const smallest = band.overviews.at(-1) ?? band;
  const { format } = smallest.image;
  return drawPicture(await readPixels(reader, raster, smallest, extentOf(format)), format.width, ramp, stretch);
}
