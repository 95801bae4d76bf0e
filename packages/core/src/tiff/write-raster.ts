import { range } from '../arrays.ts';
import type { Grid } from '../geo/grid.ts';
import { emptyTile, encodeNewTile, tilePixels } from '../kernels/tile.ts';
import { type CogDescription, cogHeader } from './cog-header.ts';
import { pyramidLevels, type StoredType, TILE_SIZE } from './cog-layout.ts';
import type { GeoKeys } from './geokeys.ts';

export interface SourceRaster extends CogDescription {
  type: 'uint8' | 'uint16' | 'int16';
  /** Row by row. */
  values: ArrayLike<number>;
}

/** An overview only skips pixels. */
function encodeTileOf(
  { type, values, grid }: { type: StoredType; values: ArrayLike<number>; grid: Grid },
  level: number,
  column: number,
  row: number,
): Uint8Array {
  const inside = (pixels: number, tile: number): number =>
    Math.min(TILE_SIZE, Math.ceil(pixels / 2 ** level) - tile * TILE_SIZE);
  const [width, height] = [inside(grid.width, column), inside(grid.height, row)];
  return encodeNewTile(type, (tile) => {
    const pixels = tilePixels(tile);
    for (let y = 0; y < height; y++) {
      const start = ((row * TILE_SIZE + y) * grid.width + column * TILE_SIZE) << level;
      for (let x = 0; x < width; x++) pixels[y * TILE_SIZE + x] = values[start + (x << level)] ?? 0;
    }
  });
}

function encodeRaster(
  raster: CogDescription,
  tileAt: (level: number, column: number, row: number) => Uint8Array,
): Uint8Array[] {
  const levels = pyramidLevels(raster.grid).map(({ tilesAcross, tilesDown }, level) =>
    range(0, tilesDown).flatMap((row) => range(0, tilesAcross).map((column) => tileAt(level, column, row))),
  );
  const lengths = levels.map((tiles) => tiles.map(({ length }) => length));
  return [cogHeader(raster, lengths), ...levels.toReversed().flat()];
}

/** A band held in memory, as a provider would publish it. For synthetic scenes. */
export function encodeSourceRaster(raster: SourceRaster): Uint8Array[] {
  // Unsigned numbers are coded as the signed ones with the same bits.
  const type = raster.type === 'uint8' ? raster.type : 'int16';
  return encodeRaster(raster, (...place) => encodeTileOf({ ...raster, type }, ...place));
}

/** Values held in memory, for the pipeline to read. It needs no overviews, so they are left empty. */
export function encodeFloatRaster(grid: Grid, crs: GeoKeys, values: Float32Array): Uint8Array[] {
  const type = 'float32';
  return encodeRaster({ grid, crs, type, scale: 1, offset: 0, name: 'values' }, (level, column, row) =>
    level > 0 ? emptyTile(type) : encodeTileOf({ type, values, grid }, level, column, row),
  );
}
