// The coarse blue and red of an item, under the pixels of one of its products.
import { unique } from '@verdigrid/core/arrays';
import type { Rect } from '@verdigrid/core/geo/grid';
import { type AxisMap, mapGrid, sourcePosition } from '@verdigrid/core/geo/resampling';
import type { HazeColour } from '@verdigrid/core/products/haze-bands';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';
import type { DistributionSums } from './sums.ts';

export type ColourFiles = Record<HazeColour, ProductFile>;

/** The coarse pixels under a tile, each once. A pixel of the tile has `values[rowStarts[row] + columns[column]]`. */
interface CoarsePixels {
  /** Reflectance. NaN is nodata. */
  values: Float32Array;
  rowStarts: Int32Array;
  columns: Int32Array;
}

export type TileColours = Record<HazeColour, CoarsePixels>;

const OUTSIDE = -1;

/** Along one axis: the coarse pixels under a tile, and which of them each of its own pixels lies on. */
function pixelsUnder(axis: AxisMap, start: number, size: number): { coarse: number[]; places: Int32Array } {
  const [coarse, places]: [number[], Int32Array] = [[], new Int32Array(TILE_SIZE)];
  for (let i = 0; i < TILE_SIZE; i++) {
    const index = Math.floor(sourcePosition(axis, start + i, 'nearest'));
    const pixel = index >= 0 && index < size ? index : OUTSIDE;
    if (pixel !== coarse.at(-1)) coarse.push(pixel);
    places[i] = coarse.length - 1;
  }
  return { coarse, places };
}

/** Files of one item share their coordinate system, so nothing is warped. */
async function readUnder(coarse: ProductFile, { grid }: ProductFile, tile: Rect): Promise<CoarsePixels> {
  const map = mapGrid(grid, coarse.grid, 'nearest');
  const { coarse: columns, places: columnPlaces } = pixelsUnder(map.columns, tile.left, coarse.grid.width);
  const { coarse: rows, places: rowPlaces } = pixelsUnder(map.rows, tile.top, coarse.grid.height);
  const toTile = (index: number): number => Math.floor(index / TILE_SIZE);
  const tilesUnder = (indexes: number[]): number[] => unique(indexes.filter((index) => index !== OUTSIDE).map(toTile));
  const across = Math.ceil(coarse.grid.width / TILE_SIZE);
  const tiles: Float32Array[] = [];
  const reading = tilesUnder(rows).flatMap((row) =>
    tilesUnder(columns).map(async (column) => {
      tiles[row * across + column] = await coarse.readTile(0, column, row);
    }),
  );
  await Promise.all(reading);
  const { scale, offset } = coarse;
  const values = new Float32Array(rows.length * columns.length).fill(Number.NaN);
  for (const [index, row] of rows.entries()) {
    for (let i = 0; i < columns.length && row !== OUTSIDE; i++) {
      const column = columns[i] ?? OUTSIDE;
      if (column === OUTSIDE) continue;
      const stored =
        tiles[toTile(row) * across + toTile(column)]?.[(row % TILE_SIZE) * TILE_SIZE + (column % TILE_SIZE)];
      values[index * columns.length + i] = (stored ?? Number.NaN) * scale + offset;
    }
  }
  return { values, rowStarts: rowPlaces.map((place) => place * columns.length), columns: columnPlaces };
}

function reflectanceAt({ values, rowStarts, columns }: CoarsePixels, pixel: number): number {
  const column = pixel % TILE_SIZE;
  return values[(rowStarts[(pixel - column) / TILE_SIZE] ?? 0) + (columns[column] ?? 0)] ?? Number.NaN;
}

export async function readColours(colours: ColourFiles, file: ProductFile, tile: Rect): Promise<TileColours> {
  const [blue, red] = await Promise.all([readUnder(colours.blue, file, tile), readUnder(colours.red, file, tile)]);
  return { blue, red };
}

export class MeanColour {
  #hectares = 0;
  #blue = 0;
  #red = 0;

  /** The first `length` of `pixels`, each with the share of it that counts. */
  add(colours: TileColours, pixels: Int32Array, shares: Float64Array, length: number, pixelHectares: number): void {
    let count = 0;
    let blues = 0;
    let reds = 0;
    for (let i = 0; i < length; i++) {
      const blue = reflectanceAt(colours.blue, pixels[i] ?? 0);
      const red = reflectanceAt(colours.red, pixels[i] ?? 0);
      if (Number.isNaN(blue + red)) continue;
      const share = shares[i] ?? 0;
      count += share;
      blues += blue * share;
      reds += red * share;
    }
    this.#hectares += count * pixelHectares;
    this.#blue += blues * pixelHectares;
    this.#red += reds * pixelHectares;
  }

  toSums(): DistributionSums['colour'] {
    return { hectares: this.#hectares, blue: this.#blue, red: this.#red };
  }

  addSums({ hectares, blue, red }: DistributionSums['colour']): void {
    this.#hectares += hectares;
    this.#blue += blue;
    this.#red += red;
  }

  figures(): Record<HazeColour, number | null> {
    const mean = (sum: number): number | null =>
      this.#hectares > 0 ? Number((sum / this.#hectares).toFixed(4)) : null;
    return { blue: mean(this.#blue), red: mean(this.#red) };
  }
}
