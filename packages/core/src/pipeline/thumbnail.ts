import { fullRect } from '../geo/grid.ts';
import { drawPicture, type Style } from '../products/picture.ts';
import type { Reader } from '../storage/storage.ts';
import { openRaster, rasterBand } from '../tiff/raster.ts';
import { readProductPixels } from '../tiff/read-pixels.ts';

/** A PNG of a COG's smallest level, which is one tile. The style's stretch is in stored units. */
export async function drawThumbnail(reader: Reader, key: string, style: Style): Promise<Uint8Array> {
  const raster = await openRaster(reader, key);
  const band = rasterBand(raster, 0);
  const { format } = (band.overviews.at(-1) ?? band).image;
  return drawPicture(
    await readProductPixels(reader, raster, band.overviews.length, fullRect(format)),
    format.width,
    style,
  );
}
