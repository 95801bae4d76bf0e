import { at } from '../arrays.ts';
import { pixelCount, type Rect } from '../geo/grid.ts';
import { AS_STORED, allocatePlane, placeBlock } from '../kernels/plane.ts';
import { workspace } from '../kernels/workspace.ts';
import type { Reader } from '../storage/storage.ts';
import { loadDecompressor } from './decompress.ts';
import { fetchBlocks } from './fetch-blocks.ts';
import { blocksUnder } from './image.ts';
import type { BandImage, Raster } from './raster.ts';
import { unpackBlocks } from './unpack.ts';

/** A rectangle of stored values, with NaN for nodata, decoded on this thread. For small reads beside the pipeline. */
export async function readPixels(
  reader: Reader,
  raster: Raster,
  { image, sample }: BandImage,
  rect: Rect,
): Promise<Float32Array> {
  const { format } = image;
  const blocks = blocksUnder(format, rect);
  const fetched = await fetchBlocks(reader, { ...image, href: raster.key, version: raster.version }, blocks);
  const decompress = await (format.packedBits ? unpackBlocks(format, fetched) : loadDecompressor(format));
  // GDAL reads a sparse block as nodata, or as 0 where the file states none.
  const calibration =
    raster.nodata === undefined ? { ...AS_STORED, sparse: 0 } : { ...AS_STORED, fill: [raster.nodata] };

  return workspace().scoped(() => {
    const plane = allocatePlane(rect, format);
    for (const block of blocks) {
      const compressed = fetched.get(block);
      placeBlock(
        plane,
        { format, sample, calibration },
        block,
        (isPartlyUsed) => compressed && decompress(block, compressed, isPartlyUsed),
      );
    }
    return workspace().floats(plane.address, pixelCount(rect)).slice();
  });
}

/** As `readPixels`, for one of our own COGs, whose level 0 is full resolution. A picture's pixel is one number. */
export async function readProductPixels(
  reader: Reader,
  raster: Raster,
  level: number,
  rect: Rect,
): Promise<Float32Array> {
  const [values, ...channels] = await Promise.all(
    raster.bands.map((band) => readPixels(reader, raster, at([band, ...band.overviews], level), rect)),
  );
  return channels.reduce(
    (packed, channel, index) => packed.map((value, i) => value + at(channel, i) * 256 ** (index + 1)),
    values ?? new Float32Array(),
  );
}
