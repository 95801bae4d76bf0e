import quickselect from 'quickselect';
import { at } from '../arrays.ts';

/** The stored numbers of some bands at the same pixels, with NaN for fill. */
export class Sample {
  readonly bands: ReadonlyMap<string, Float32Array>;
  readonly size: number;
  readonly #known = new Map<string, Float32Array>();
  readonly #percentiles = new Map<string, number>();

  constructor(bands: ReadonlyMap<string, Float32Array>) {
    this.bands = bands;
    this.size = at([...bands.values()], 0).length;
  }

  /** The bands that have any number. */
  get names(): string[] {
    return [...this.bands.keys()].filter((name) => this.bands.get(name)?.some((value) => !Number.isNaN(value)));
  }

  /** How many pixels have a number: in one band, or else in the band that has most. */
  measured(name?: string): number {
    return Math.max(0, ...(name ? [name] : this.names).map((band) => this.#numbers(band).length));
  }

  /** Whether every number is whole, as raw numbers are and finished values are not. */
  get isWhole(): boolean {
    return this.names.every((name) => this.#numbers(name).every(Number.isInteger));
  }

  /** By nearest rank. NaN for a band with no number. */
  percentile(name: string, percent: number): number {
    const key = `${percent} ${name}`;
    const found = this.#percentiles.get(key) ?? this.#select(name, percent);
    this.#percentiles.set(key, found);
    return found;
  }

  /** Gives a band's number at a pixel. A band that is not in the sample is NaN throughout. */
  reader(name: string): (pixel: number) => number {
    const values = this.bands.get(name);
    return (pixel) => values?.[pixel] ?? Number.NaN;
  }

  count(isCounted: (pixel: number) => boolean): number {
    let count = 0;
    for (let pixel = 0; pixel < this.size; pixel++) if (isCounted(pixel)) count++;
    return count;
  }

  where(isKept: (pixel: number) => boolean): Sample {
    const pixels = new Int32Array(this.size);
    let count = 0;
    for (let pixel = 0; pixel < this.size; pixel++) if (isKept(pixel)) pixels[count++] = pixel;
    if (count === this.size) return this;
    return this.map((values) => {
      const kept = new Float32Array(count);
      for (let i = 0; i < kept.length; i++) kept[i] = values[pixels[i] ?? 0] ?? Number.NaN;
      return kept;
    });
  }

  map(change: (values: Float32Array, name: string) => Float32Array): Sample {
    return new Sample(new Map([...this.bands].map(([name, values]) => [name, change(values, name)])));
  }

  without(name: string): Sample {
    return new Sample(new Map([...this.bands].filter(([band]) => band !== name)));
  }

  joinedWith(other: Sample): Sample {
    return this.map((values, name) => {
      const joined = new Float32Array(this.size + other.size);
      joined.set(values);
      joined.set(other.bands.get(name) ?? [], this.size);
      return joined;
    });
  }

  #select(name: string, percent: number): number {
    const values = this.#numbers(name);
    const rank = Math.min(values.length - 1, Math.floor((values.length * percent) / 100));
    if (rank >= 0) quickselect(values as unknown as number[], rank);
    return values[rank] ?? Number.NaN;
  }

  /** A copy without the NaN, in no fixed order. */
  #numbers(name: string): Float32Array {
    const known = this.#known.get(name);
    if (known) return known;
    const all = this.bands.get(name)?.slice() ?? new Float32Array();
    let count = 0;
    for (let i = 0; i < all.length; i++) if (!Number.isNaN(all[i])) all[count++] = all[i] ?? 0;
    this.#known.set(name, all.subarray(0, count));
    return all.subarray(0, count);
  }
}
