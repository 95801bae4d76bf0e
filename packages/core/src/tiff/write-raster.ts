import { deflateSync } from 'node:zlib';
import { range } from '../arrays.ts';
import type { Grid } from '../geo/grid.ts';
import { emptyTile, encodeNewTile, tilePixels } from '../kernels/tile.ts';
import { type CogDescription, cogHeader } from './cog-header.ts';
import { pyramidLevels, TILE_SIZE } from './cog-layout.ts';
import type { GeoKeys } from './geokeys.ts';

const ARRAYS = { uint8: Uint8Array, uint16: Uint16Array, int16: Int16Array };

export interface SourceRaster extends CogDescription {
  type: keyof typeof ARRAYS;
  /** Row by row. */
  values: ArrayLike<number>;
}

function encodeTile({ type, values, grid }: SourceRaster, level: number, column: number, row: number): Buffer {
  const differences = new ARRAYS[type](TILE_SIZE * TILE_SIZE);
  for (let y = 0; y < TILE_SIZE; y++) {
    const start = Math.min((row * TILE_SIZE + y) << level, grid.height - 1) * grid.width;
    for (let x = 0, previous = 0; x < TILE_SIZE; x++) {
      const value = values[start + Math.min((column * TILE_SIZE + x) << level, grid.width - 1)] ?? 0;
      differences[y * TILE_SIZE + x] = value - previous;
      previous = value;
    }
  }
  const compressed = deflateSync(differences, { level: 1 });
  const leader = Buffer.from(new Uint32Array([compressed.length]).buffer);
  return Buffer.concat([leader, compressed, compressed.subarray(-4)]);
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

/** A band held in memory, as a provider would publish it. For synthetic scenes: its overviews only skip pixels. */
export function encodeSourceRaster(raster: SourceRaster): Uint8Array[] {
  return encodeRaster(raster, (...place) => encodeTile(raster, ...place));
}

/** Values held in memory, for the pipeline to read. It needs no overviews, so they are left empty. */
export function encodeFloatRaster(grid: Grid, crs: GeoKeys, values: Float32Array): Uint8Array[] {
  return encodeRaster({ grid, crs, type: 'float32', scale: 1, offset: 0, name: 'values' }, (level, column, row) => {
    if (level > 0) return emptyTile('float32');
    const [left, top] = [column * TILE_SIZE, row * TILE_SIZE];
    return encodeNewTile('float32', (tile) => {
      for (let y = top; y < Math.min(grid.height, top + TILE_SIZE); y++) {
        const line = values.subarray(y * grid.width + left, y * grid.width + Math.min(grid.width, left + TILE_SIZE));
        tilePixels(tile).set(line, (y - top) * TILE_SIZE);
      }
    });
  });
}
