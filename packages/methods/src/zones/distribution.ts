// How many hectares have each value. Values are counted under whole-number keys, which makes the median exact for
// integer products, and good to four figures for floats.
import { at, extent } from '@verdigrid/core/arrays';
import { MeanColour } from './colours.ts';
import { type DistributionSums, packNumbers, unpackNumbers } from './sums.ts';

const KEY_BITS = 22;
const MIDDLE_KEY = 2 ** (KEY_BITS - 1);
/** Of a float, the key has the sign, the exponent and the first 13 bits of the fraction. */
const DROPPED_BITS = 32 - KEY_BITS;
/** Each `add` leaves a piece of the histogram. Past this many, they are merged into one. */
const MOST_PIECES = 32;

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

/** Shared by all, since only one distribution is counted at a time. Pages that are never touched cost nothing. */
let table: Float64Array | undefined;
let touched = new Int32Array(2 ** 12);
let newKeys = new Int32Array();

interface Piece {
  keys: Int32Array;
  hectares: Float64Array;
}

/** Of an integer product. Floats have none. */
export type Steps = { scale: number; offset: number } | undefined;

/** Those that tell apart all the values of files whose precisions differ. */
export function finestSteps(all: readonly Steps[]): Steps {
  return all.includes(undefined) ? undefined : all.toSorted((a, b) => (a?.scale ?? 0) - (b?.scale ?? 0))[0];
}

export class Distribution {
  /** In pixels, with their fractions. */
  count = 0;
  hectares = 0;
  min = Infinity;
  max = -Infinity;
  /** Of the same ground. */
  readonly colour: MeanColour = new MeanColour();
  readonly #steps: Steps;
  /** Sums are of the distance from the first value, which keeps a small deviation exact. */
  #origin = Number.NaN;
  #sum = 0;
  #squares = 0;
  #pieces: Piece[] = [];

  constructor(steps: Steps) {
    this.#steps = steps;
  }

  get mean(): number {
    return this.#origin + this.#sum / this.hectares;
  }

  get deviation(): number {
    return Math.sqrt(Math.max(0, this.#squares / this.hectares - (this.#sum / this.hectares) ** 2));
  }

  /** The first `length` values, each with the share of its pixel that counts. */
  add(values: Float64Array, shares: Float64Array, length: number, pixelHectares: number): void {
    if (length === 0) return;
    if (this.count === 0) this.#origin = at(values, 0);
    const origin = this.#origin;
    if (newKeys.length < length) newKeys = new Int32Array(length);
    const keys = newKeys.subarray(0, length);
    let count = 0;
    let sum = 0;
    let squares = 0;
    let { min, max } = this;
    for (let i = 0; i < length; i++) {
      const value = values[i] ?? 0;
      const share = shares[i] ?? 0;
      count += share;
      sum += share * (value - origin);
      squares += share * (value - origin) * (value - origin);
      if (value < min) min = value;
      if (value > max) max = value;
      keys[i] = this.#toKey(value);
    }
    this.min = min;
    this.max = max;
    this.count += count;
    this.hectares += count * pixelHectares;
    this.#sum += sum * pixelHectares;
    this.#squares += squares * pixelHectares;
    this.#addPiece(merge([{ keys, hectares: shares }], pixelHectares));
  }

  toSums(): DistributionSums {
    const { count, hectares, min, max } = this;
    const histogram = merge(this.#pieces, 1);
    return {
      count,
      hectares,
      min,
      max,
      origin: this.#origin,
      sum: this.#sum,
      squares: this.#squares,
      steps: this.#steps,
      keys: packNumbers(histogram.keys),
      areas: packNumbers(histogram.hectares),
      colour: this.colour.toSums(),
    };
  }

  /** Of ground that it does not have yet. */
  addSums(part: DistributionSums): void {
    if (this.count === 0) this.#origin = part.origin;
    // (v - o)² = (v - p)² + 2 (p - o)(v - p) + (p - o)², for our origin o and the part's p.
    const shift = part.origin - this.#origin;
    this.#sum += part.sum + shift * part.hectares;
    this.#squares += part.squares + 2 * shift * part.sum + shift * shift * part.hectares;
    this.count += part.count;
    this.hectares += part.hectares;
    this.min = Math.min(this.min, part.min);
    this.max = Math.max(this.max, part.max);
    this.colour.addSums(part.colour);
    const theirs = new Distribution(part.steps);
    const keys = new Int32Array(unpackNumbers(part.keys)).map((key) => this.#toKey(theirs.#fromKey(key)));
    this.#addPiece({ keys, hectares: new Float64Array(unpackNumbers(part.areas)) });
  }

  /** Where exactly half lies on each side of a gap, its middle. */
  median(): number {
    const { keys, hectares } = merge(this.#pieces, 1, true);
    let [index, below] = [0, at(hectares, 0)];
    while (index < keys.length - 1 && below < this.hectares * (0.5 - 1e-9)) below += at(hectares, ++index);
    const next = below < this.hectares * (0.5 + 1e-9) ? Math.min(keys.length - 1, index + 1) : index;
    return Math.min(this.max, Math.max(this.min, (this.#fromKey(at(keys, index)) + this.#fromKey(at(keys, next))) / 2));
  }

  /** Strictly past the bound. */
  hectaresPast({
    below = -Infinity,
    above = Infinity,
  }: {
    below?: number | undefined;
    above?: number | undefined;
  }): number {
    const [low, high] = [below, above].map((bound) =>
      this.#steps ? Number(this.#toSteps(bound).toFixed(6)) : this.#toKey(bound),
    ) as [number, number];
    return this.#pieces.reduce(
      (total, { keys, hectares }) =>
        keys.reduce((part, key, i) => (key < low || key > high ? part + at(hectares, i) : part), total),
      0,
    );
  }

  #addPiece(piece: Piece): void {
    if (this.#pieces.push(piece) > MOST_PIECES) this.#pieces = [merge(this.#pieces, 1)];
  }

  #toSteps(value: number): number {
    return MIDDLE_KEY + (value - (this.#steps?.offset ?? 0)) / (this.#steps?.scale ?? 1);
  }

  #toKey(value: number): number {
    if (this.#steps) return Math.min(2 * MIDDLE_KEY - 1, Math.max(0, Math.floor(this.#toSteps(value) + 0.5)));
    float[0] = value;
    // Without the sign, floats' bits sort as the floats do. Adding half of what is dropped rounds to the nearest key.
    const size = (((bits[0] ?? 0) & 0x7fff_ffff) + 2 ** (DROPPED_BITS - 1)) >> DROPPED_BITS;
    return value < 0 ? MIDDLE_KEY - size : MIDDLE_KEY + size;
  }

  #fromKey(key: number): number {
    if (this.#steps) return (key - MIDDLE_KEY) * this.#steps.scale + this.#steps.offset;
    bits[0] = Math.abs(key - MIDDLE_KEY) << DROPPED_BITS;
    return Math.sign(key - MIDDLE_KEY) * at(float, 0);
  }
}

/** Where the keys lie close, walking the table is several times as fast as comparing them. */
function sortTouched(sums: Float64Array, length: number): void {
  const keys = touched.subarray(0, length);
  const [low, high] = extent(keys);
  if (high - low > 32 * length) keys.sort();
  else for (let key = low, next = 0; key <= high; key++) if (sums[key] !== 0) keys[next++] = key;
}

/** One piece in which each key stands once. */
function merge(pieces: readonly Piece[], factor: number, inOrder = false): Piece {
  table ??= new Float64Array(2 * MIDDLE_KEY);
  const sums = table;
  let length = 0;
  for (const { keys, hectares } of pieces) {
    if (touched.length < length + keys.length)
      touched = Int32Array.from({ length: 2 * (length + keys.length) }, (_, i) => touched[i] ?? 0);
    const seen = touched;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i] ?? 0;
      if (sums[key] === 0) seen[length++] = key;
      sums[key] = (sums[key] ?? 0) + (hectares[i] ?? 0);
    }
  }
  if (inOrder) sortTouched(sums, length);
  const keys = touched.slice(0, length);
  const hectares = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    hectares[i] = (sums[keys[i] ?? 0] ?? 0) * factor;
    sums[keys[i] ?? 0] = 0;
  }
  return { keys, hectares };
}
