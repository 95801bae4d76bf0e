import type { Bounds, Rect } from '@verdigrid/core/geo/grid';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import { MAP_TILE_SIZE, type MapTile, rectsUnder } from './mercator.ts';
import { prepareWarp } from './warp.ts';

/** Rounds begin small, because the first scene or two often fill a tile. */
const FIRST_ROUND = 2;
const LARGEST_ROUND = 32;

export interface MosaicSource {
  /** In degrees. */
  bbox: Bounds;
  /** Called only if the sources before it leave a gap under its box. */
  open(): Promise<ProductFile | undefined>;
}

function hasGap(values: Float32Array, { left, top, right, bottom }: Rect): boolean {
  for (let row = top; row < bottom; row++) {
    if (values.subarray(row * MAP_TILE_SIZE + left, row * MAP_TILE_SIZE + right).includes(Number.NaN)) return true;
  }
  return false;
}

/** Each pixel takes the value of the first source that has one there, and is NaN if none does. */
export async function mosaicTile(sources: readonly MosaicSource[], tile: MapTile): Promise<Float32Array> {
  const values = new Float32Array(MAP_TILE_SIZE ** 2).fill(Number.NaN);
  const prepare = async ({ bbox, open }: MosaicSource): Promise<(() => void)[]> => {
    const windows = rectsUnder(tile, bbox).filter((window) => hasGap(values, window));
    const file = windows.length > 0 ? await open() : undefined;
    return file ? Promise.all(windows.map((window) => prepareWarp(file, tile, window, values))) : [];
  };
  for (
    let start = 0, size = FIRST_ROUND;
    start < sources.length;
    start += size, size = Math.min(2 * size, LARGEST_ROUND)
  ) {
    for (const paint of (await Promise.all(sources.slice(start, start + size).map(prepare))).flat()) paint();
  }
  return values;
}
