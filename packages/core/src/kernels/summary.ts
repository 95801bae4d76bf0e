import { at } from '../arrays.ts';
import { type Encoding, storedRange } from '../products/encoding.ts';
import { INT16_NODATA } from '../tiff/cog-layout.ts';
import type { Tile } from './tile.ts';
import { workspace } from './workspace.ts';

const HISTOGRAM_BUCKETS = 100;

/** Of the valid pixels, in stored units. Summaries of parts add up to that of the whole. */
export interface Summary {
  count: number;
  /** 0 while `count` is. */
  minimum: number;
  maximum: number;
  sum: number;
  sumOfSquares: number;
  /** Over the product's range, or one for each of its classes. All zeros for floats, which have no range. */
  buckets: number[];
}

export function emptySummary(): Summary {
  return { count: 0, minimum: 0, maximum: 0, sum: 0, sumOfSquares: 0, buckets: new Array(HISTOGRAM_BUCKETS).fill(0) };
}

export function addSummaries(a: Summary, b: Summary): Summary {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  return {
    count: a.count + b.count,
    minimum: Math.min(a.minimum, b.minimum),
    maximum: Math.max(a.maximum, b.maximum),
    sum: a.sum + b.sum,
    sumOfSquares: a.sumOfSquares + b.sumOfSquares,
    buckets: a.buckets.map((count, bucket) => count + at(b.buckets, bucket)),
  };
}

/** The top of the range belongs to the last bucket. */
export function histogramBucket(value: number, low: number, high: number): number {
  return high > low
    ? Math.min(HISTOGRAM_BUCKETS - 1, Math.floor(((value - low) * HISTOGRAM_BUCKETS) / (high - low)))
    : 0;
}

export interface Summariser {
  add(tile: Tile): void;
  finish(): Summary;
}

function summariseCounts(counts: Uint32Array, low: number, high: number): Summary {
  const { buckets } = emptySummary();
  let [count, minimum, maximum, sum, sumOfSquares] = [0, 0, 0, 0, 0];
  for (let value = low; value <= high; value++) {
    const pixels = counts[value - low];
    if (!pixels) continue;
    if (count === 0) minimum = value;
    maximum = value;
    count += pixels;
    sum += pixels * value;
    sumOfSquares += pixels * value * value;
    const bucket = histogramBucket(value, low, high);
    buckets[bucket] = (buckets[bucket] ?? 0) + pixels;
  }
  return { count, minimum, maximum, sum, sumOfSquares, buckets };
}

/** One pass counts each value, and all the statistics follow from the counts. */
function int16Summariser([low, high]: readonly [number, number], classes: Encoding['classes']): Summariser {
  const space = workspace();
  // The address of the counter for 0, in the middle of a table with a word for every int16.
  const zero = space.allocate(2 ** 16 * 4) - INT16_NODATA * 4;
  const counts = (): Uint32Array => space.words(zero + low * 4, high - low + 1);
  counts().fill(0);
  return {
    add: (tile) => space.kernels.tallyInt16Tile(zero, tile.address),
    finish: () => ({
      ...summariseCounts(counts(), low, high),
      ...(classes && { buckets: classes.map((value) => at(counts(), value - low)) }),
    }),
  };
}

function float32Summariser(): Summariser {
  const space = workspace();
  const result = space.allocate(5 * 8);
  let total = emptySummary();
  return {
    add(tile) {
      space.kernels.summariseFloat32Tile(result, tile.address);
      const [count = 0, minimum = 0, maximum = 0, sum = 0, sumOfSquares = 0] = space.doubles(result, 5);
      if (count > 0) total = addSummaries(total, { ...emptySummary(), count, minimum, maximum, sum, sumOfSquares });
    },
    finish: () => total,
  };
}

function pictureSummariser(): Summariser {
  const total = emptySummary();
  return {
    add(tile) {
      total.count += workspace().kernels.countPicturePixels(tile.address);
    },
    finish: () => total,
  };
}

export function createSummariser(encoding: Encoding): Summariser {
  if (encoding.range) return int16Summariser(storedRange(encoding, encoding.range), encoding.classes);
  return encoding.type === 'rgb' ? pictureSummariser() : float32Summariser();
}
