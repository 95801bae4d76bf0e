// The coarse blue and red of an item, under the pixels of one of its products.
import { range, unique } from '@verdigrid/core/arrays';
import type { Rect } from '@verdigrid/core/geo/grid';
import { type AxisMap, mapGrid, sourcePosition } from '@verdigrid/core/geo/resampling';
import type { HazeColour } from '@verdigrid/core/products/haze-bands';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';

export type ColourFiles = Record<HazeColour, ProductFile>;
/** The reflectance under a pixel of a tile, which are counted row by row. NaN is nodata. */
type Lookup = (pixel: number) => number;
export type TileColours = Record<HazeColour, Lookup>;

/** Files of one item share their coordinate system, so nothing is warped. */
async function readUnder(coarse: ProductFile, { grid }: ProductFile, tile: Rect): Promise<Lookup> {
  const map = mapGrid(grid, coarse.grid, 'nearest');
  const along = (axis: AxisMap, start: number, size: number): number[] =>
    range(start, start + TILE_SIZE)
      .map((index) => Math.floor(sourcePosition(axis, index, 'nearest')))
      .map((index) => (index < size ? index : -1));
  const columns = along(map.columns, tile.left, coarse.grid.width);
  const rows = along(map.rows, tile.top, coarse.grid.height);
  const toTile = (index: number): number => Math.floor(index / TILE_SIZE);
  const tilesUnder = (indexes: number[]): number[] => unique(indexes.filter((index) => index >= 0).map(toTile));
  const across = Math.ceil(coarse.grid.width / TILE_SIZE);
  const tiles: Float32Array[] = [];
  const reading = tilesUnder(rows).flatMap((row) =>
    tilesUnder(columns).map(async (column) => {
      tiles[row * across + column] = await coarse.readTile(0, column, row);
    }),
  );
  await Promise.all(reading);
  const { scale, offset } = coarse;
  return (pixel) => {
    const column = columns[pixel % TILE_SIZE] ?? -1;
    const row = rows[toTile(pixel)] ?? -1;
    if (column < 0 || row < 0) return Number.NaN;
    const stored = tiles[toTile(row) * across + toTile(column)]?.[(row % TILE_SIZE) * TILE_SIZE + (column % TILE_SIZE)];
    return (stored ?? Number.NaN) * scale + offset;
  };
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
    for (let i = 0; i < length; i++) {
      const blue = colours.blue(pixels[i] ?? 0);
      const red = colours.red(pixels[i] ?? 0);
      if (Number.isNaN(blue + red)) continue;
      const hectares = (shares[i] ?? 0) * pixelHectares;
      this.#hectares += hectares;
      this.#blue += blue * hectares;
      this.#red += red * hectares;
    }
  }

  figures(): Record<HazeColour, number | null> {
    const mean = (sum: number): number | null =>
      this.#hectares > 0 ? Number((sum / this.#hectares).toFixed(4)) : null;
    return { blue: mean(this.#blue), red: mean(this.#red) };
  }
}
