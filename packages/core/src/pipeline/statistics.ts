import { range, sum } from '../arrays.ts';
import { fullRect, intersect } from '../geo/grid.ts';
import { addSummaries, emptySummary, histogramBucket, type Summary } from '../kernels/summary.ts';
import type { Range } from '../products/definition.ts';
import { type Encoding, storedRange } from '../products/encoding.ts';
import type { Reader } from '../storage/storage.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { openRaster, rasterBand } from '../tiff/raster.ts';
import { readPixels } from '../tiff/read-pixels.ts';
import type { OutputPart } from './parts.ts';

/** Of a product's valid pixels, in stored units. */
export interface Statistics {
  count: number;
  /** All pixels inside the area of interest, or in the grid if there is none. */
  pixelsInArea: number;
  /** Absent for a picture, and where no pixel is valid. */
  values?: { minimum: number; maximum: number; mean: number; stddev: number; histogramRange: Range; buckets: number[] };
}

/** A float product has no range until its last strip is done, so its histogram takes a second pass. */
async function countFloats(reader: Reader, key: string, { minimum, maximum }: Summary): Promise<number[]> {
  const raster = await openRaster(reader, key);
  const { buckets } = emptySummary();
  for (const row of range(0, Math.ceil(raster.grid.height / TILE_SIZE))) {
    const rect = intersect(fullRect(raster.grid), {
      left: 0,
      top: row * TILE_SIZE,
      right: Infinity,
      bottom: (row + 1) * TILE_SIZE,
    });
    const values = await readPixels(reader, raster, rasterBand(raster, 0), rect);
    for (let i = 0; i < values.length; i++) {
      const bucket = histogramBucket(values[i] ?? Number.NaN, minimum, maximum);
      if (!Number.isNaN(values[i])) buckets[bucket] = (buckets[bucket] ?? 0) + 1;
    }
  }
  return buckets;
}

/** `key` is the product's finished COG. */
export async function gatherStatistics(
  reader: Reader,
  key: string,
  encoding: Encoding,
  parts: readonly OutputPart[],
): Promise<Statistics> {
  const summary = parts.flatMap(({ summaries }) => summaries).reduce(addSummaries, emptySummary());
  const { count, minimum, maximum } = summary;
  const pixelsInArea = sum(parts.map((part) => part.pixelsInArea));
  if (count === 0 || encoding.type === 'rgb') return { count, pixelsInArea };

  const mean = summary.sum / count;
  const stddev = Math.sqrt(Math.max(0, summary.sumOfSquares / count - mean ** 2));
  const histogramRange = storedRange(encoding, encoding.range ?? [minimum, maximum]);
  const buckets = encoding.range ? summary.buckets : await countFloats(reader, key, summary);
  return { count, pixelsInArea, values: { minimum, maximum, mean, stddev, histogramRange, buckets } };
}
