// Random access to verdigrid's own COGs. A file's name holds a hash of its recipe, so nothing cached goes stale.

import { at } from '../arrays.ts';
import { type Cache, newCache } from '../cache.ts';
import { openProjection } from '../geo/crs.ts';
import { gridOutline } from '../geo/footprint.ts';
import { type Grid, mapToPixel } from '../geo/grid.ts';
import type { Point, Polygon } from '../geo/polygons.ts';
import { toSignificant } from '../rounding.ts';
import type { Reader } from '../storage/storage.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { openRaster, rasterBand } from '../tiff/raster.ts';
import { readProductPixels } from '../tiff/read-pixels.ts';
import { toGridCoordinates } from '../warp/between-grids.ts';

const KEPT_HEADERS = 4000;
const KEPT_TILE_BYTES = 256 * 2 ** 20;

export interface ProductFile {
  grid: Grid;
  /** Full resolution is level 0. A pixel of level n covers exactly 2ⁿ × 2ⁿ of its pixels. */
  levels: number;
  scale: number;
  offset: number;
  isFloat: boolean;
  /** In degrees. */
  readonly outline: Polygon[];
  /** Column and row at full resolution, with their fractions. */
  toPixel(lonLat: Point): Point;
  toLonLat(pixel: Point): Point;
  /** Stored values, TILE_SIZE to a row, with NaN for nodata. */
  readTile(level: number, column: number, row: number): Promise<Float32Array>;
}

export class ProductFiles {
  readonly #reader: Reader;
  readonly #files = newCache<ProductFile>(KEPT_HEADERS);
  readonly #tiles: Cache<Float32Array>;

  constructor(reader: Reader, keptBytes: number = KEPT_TILE_BYTES) {
    this.#tiles = newCache(keptBytes, ({ byteLength }) => byteLength);
    this.#reader = reader;
  }

  open(key: string): Promise<ProductFile> {
    return this.#files(key, () => this.#load(key));
  }

  /** In physical units. Null is nodata, and undefined a place outside the file. */
  async valueAt(key: string, lonLat: Point): Promise<number | null | undefined> {
    const { grid, scale, offset, toPixel, readTile } = await this.open(key);
    const [x = 0, y = 0] = toPixel(lonLat).map(Math.floor);
    if (!(x >= 0 && y >= 0 && x < grid.width && y < grid.height)) return undefined;
    const tile = await readTile(0, Math.floor(x / TILE_SIZE), Math.floor(y / TILE_SIZE));
    const stored = at(tile, (y % TILE_SIZE) * TILE_SIZE + (x % TILE_SIZE));
    // To the seven digits that a float has, which also drops the scale's binary dust.
    return Number.isNaN(stored) ? null : toSignificant(stored * scale + offset, 7);
  }

  async #load(key: string): Promise<ProductFile> {
    // With no version, since a file that is made again under its name has the same bytes.
    const raster = { ...(await openRaster(this.#reader, key)), version: undefined };
    const { grid } = raster;
    const band = rasterBand(raster, 0);
    const projection = await openProjection(raster.crs, raster.name);
    return {
      grid,
      levels: 1 + band.overviews.length,
      scale: band.scale ?? 1,
      offset: band.offset ?? 0,
      isFloat: band.image.format.sampleType.startsWith('float'),
      get outline() {
        return gridOutline(grid, projection);
      },
      toPixel: (lonLat) => mapToPixel(grid, toGridCoordinates({ grid, projection }, lonLat)),
      toLonLat: ([x, y]) =>
        projection.toLonLat([grid.originX + x * grid.pixelWidth, grid.originY + y * grid.pixelHeight]),
      readTile: (level, column, row) => {
        const [left, top] = [column * TILE_SIZE, row * TILE_SIZE];
        const rect = { left, top, right: left + TILE_SIZE, bottom: top + TILE_SIZE };
        return this.#tiles(`${level}/${column}/${row}/${key}`, () =>
          readProductPixels(this.#reader, raster, level, rect),
        );
      },
    };
  }
}
