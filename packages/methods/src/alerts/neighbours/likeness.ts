// Where a field's crop is not known, its peers are those of its neighbours whose ndvi has lately been most like its own.

import { at } from '@verdigrid/core/arrays';
import type { Reading } from '../readings.ts';

const LIKE_PEERS = 7;
/** An earlier difference counts less by a factor of e after this many days. */
const MEMORY_DAYS = 180;

export class Likeness {
  readonly #neighbours: readonly number[];
  /** For each neighbour: the weighted sum of its absolute differences from the field, and the sum of the weights. */
  readonly #differences: Float32Array;
  readonly #weights: Float32Array;
  #day = 0;

  /** `neighbours` are indexes into a day's `values`, nearest first. */
  constructor(neighbours: readonly number[]) {
    this.#neighbours = neighbours;
    this.#differences = new Float32Array(neighbours.length);
    this.#weights = new Float32Array(neighbours.length);
  }

  /** Among the neighbours that have a value, by what has been learnt so far. */
  closest(values: Float64Array): number[] {
    return this.#neighbours
      .map((field, i) => ({ field, difference: at(this.#differences, i) / at(this.#weights, i) }))
      .filter(({ field, difference }) => !Number.isNaN(at(values, field) + difference))
      .sort((a, b) => a.difference - b.difference)
      .slice(0, LIKE_PEERS)
      .map(({ field }) => field);
  }

  learn({ day, value }: Reading, values: Float64Array): void {
    const kept = Math.exp((this.#day - day) / MEMORY_DAYS);
    this.#day = day;
    for (const [i, field] of this.#neighbours.entries()) {
      const difference = Math.abs(at(values, field) - value);
      const isSeen = !Number.isNaN(difference);
      this.#differences[i] = kept * at(this.#differences, i) + (isSeen ? difference : 0);
      this.#weights[i] = kept * at(this.#weights, i) + Number(isSeen);
    }
  }
}
