// Fill that nothing declares.
import type { Sample } from './sample.ts';

/** What providers and export tools pad with. */
const CUSTOMARY_FILLS = [0, -999, -1000, -9999, 9999, -28672, -32767, -32768, 32767, 65535];
/** Fill in floats, but ordinary dark pixels in raw numbers. */
const AMBIGUOUS_FILLS = [-1, 255];
/** Past it lie only the ends of the 32-bit types. */
const LARGEST_STORED = 1e6;
/** No ground is the same number in every band. One band alone must show it far more often. */
const LEAST_SHARE = { several: 0.001, alone: 0.05 };
const LEAST_PIXELS = 4;

const SUSPECTS = [...CUSTOMARY_FILLS, ...AMBIGUOUS_FILLS];
const LOWEST = Math.min(...SUSPECTS);
/** A table, since every pixel of every sample is looked up. */
const IS_SUSPECT = new Uint8Array(Math.max(...SUSPECTS) - LOWEST + 1);
for (const suspect of SUSPECTS) IS_SUSPECT[suspect - LOWEST] = 1;

/** A sample leaves such numbers out, whether they prove to be fill or not. */
export function mayBeFill(stored: number): boolean {
  return Math.abs(stored) > LARGEST_STORED || (Number.isInteger(stored) && IS_SUSPECT[stored - LOWEST] === 1);
}

function isInAll(bands: readonly (Float32Array | undefined)[], pixel: number, stored: number): boolean {
  return bands.every((band) => band?.[pixel] === stored);
}

/** The customary fill value that most pixels hold in every band at once, if enough do. */
export function findFill(sample: Sample): number | undefined {
  const [first, ...others] = sample.names.map((name) => sample.bands.get(name));
  if (!first) return undefined;
  const counts = new Map(CUSTOMARY_FILLS.map((fill) => [fill, 0]));
  for (let pixel = 0; pixel < sample.size; pixel++) {
    const stored = first[pixel] ?? Number.NaN;
    const count = mayBeFill(stored) ? counts.get(stored) : undefined;
    if (count !== undefined && isInAll(others, pixel, stored)) counts.set(stored, count + 1);
  }
  const least = Math.max(LEAST_PIXELS, sample.size * LEAST_SHARE[others.length > 0 ? 'several' : 'alone']);
  return [...counts].filter(([, count]) => count >= least).sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** With NaN for whatever may be fill. */
export function withoutFill(values: Float32Array): Float32Array {
  const kept = values.slice();
  for (let i = 0; i < kept.length; i++) if (mayBeFill(kept[i] ?? 0)) kept[i] = Number.NaN;
  return kept;
}
