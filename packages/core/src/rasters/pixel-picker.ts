import { intern } from '../arrays.ts';
import { TILE_PIXELS } from '../kernels/tile.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import type { ProductFile } from './product-files.ts';

/** Scattered pixels of one level of a file. All are asked for first, so that their tiles are fetched together. */
export class PixelPicker {
  readonly #file: ProductFile;
  readonly #level: number;
  readonly #tilesAcross: number;
  readonly #sources: number[] = [];
  /** For each slot: its source tile, then its place in that. Negative where it has no pixel. */
  readonly #wanted: Int32Array;
  #latest = 0;
  #fetched: Awaited<ReturnType<ProductFile['readTile']>>[] = [];

  constructor(file: ProductFile, level: number, slots: number) {
    this.#file = file;
    this.#level = level;
    this.#tilesAcross = Math.ceil(file.grid.width / 2 ** level / TILE_SIZE);
    this.#wanted = new Int32Array(slots).fill(-1);
  }

  /** `x` and `y` are at full resolution. */
  want(slot: number, x: number, y: number): void {
    const { width, height } = this.#file.grid;
    if (!(x >= 0 && y >= 0 && x < width && y < height)) return;
    const column = x >> this.#level;
    const row = y >> this.#level;
    const source = Math.floor(row / TILE_SIZE) * this.#tilesAcross + Math.floor(column / TILE_SIZE);
    if (this.#sources[this.#latest] !== source) this.#latest = intern(this.#sources, source);
    this.#wanted[slot] = (this.#latest * TILE_SIZE + (row % TILE_SIZE)) * TILE_SIZE + (column % TILE_SIZE);
  }

  async fetch(): Promise<void> {
    const across = this.#tilesAcross;
    this.#fetched = await Promise.all(
      this.#sources.map((source) => this.#file.readTile(this.#level, source % across, Math.floor(source / across))),
    );
  }

  /** As stored. NaN for nodata, and outside the file. */
  valueIn(slot: number): number {
    const place = this.#wanted[slot] ?? -1;
    if (place < 0) return Number.NaN;
    return this.#fetched[Math.floor(place / TILE_PIXELS)]?.[place % TILE_PIXELS] ?? Number.NaN;
  }
}
