import type { Rect } from '@verdigrid/core/geo/grid';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import { buildMesh, type ToSource } from '@verdigrid/core/warp/mesh';
import { overviewLevel } from '@verdigrid/core/warp/overview-level';
import { readWarped } from '@verdigrid/core/warp/read-warped';
import { lonLatAt, MAP_TILE_SIZE, type MapTile } from './mercator.ts';

/**
 * Fetches what a window of a tile needs from a file, and gives the function that paints it: in physical
 * units, and only where the tile is still NaN. So files can be fetched together and painted in order.
 */
export async function prepareWarp(
  file: ProductFile,
  tile: MapTile,
  window: Rect,
  values: Float32Array,
): Promise<() => void> {
  const { left, top, right, bottom } = window;
  const toSource: ToSource = ([column, row]) => file.toPixel(lonLatAt(tile, column, row));
  // Wide views bend more, so below zoom 4 a cell is kept to 360° / 256 of longitude.
  const cell = Math.min(16, 2 ** tile.z);
  const [across, down] = [Math.ceil((right - left) / cell), Math.ceil((bottom - top) / cell)];
  const mesh = buildMesh([left, top, left + across * cell, top + down * cell], across, down, toSource);
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  const level = overviewLevel(
    file.levels,
    toSource,
    [x, y],
    [
      [x + 1, y],
      [x, y + 1],
    ],
  );

  const isGap = (column: number, row: number): boolean => Number.isNaN(values[row * MAP_TILE_SIZE + column]);
  const stored = await readWarped(file, level, mesh, window, isGap);
  return () => {
    for (let row = top, i = 0; row < bottom; row++) {
      for (let column = left; column < right; column++, i++)
        if (isGap(column, row))
          values[row * MAP_TILE_SIZE + column] = (stored[i] ?? Number.NaN) * file.scale + file.offset;
    }
  };
}
