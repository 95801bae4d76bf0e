import { at } from '@verdigrid/core/arrays';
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
  open(): Promise<ProductFile>;
}

function hasGap(values: Float32Array, { left, top, right, bottom }: Rect): boolean {
  for (let row = top; row < bottom; row++) {
    if (values.subarray(row * MAP_TILE_SIZE + left, row * MAP_TILE_SIZE + right).includes(Number.NaN)) return true;
  }
  return false;
}

/**
 * Each pixel takes the value of the first source that has one there, and is NaN if none does. The groups are in order.
 * `toSources` gets the scenes of whole groups that lie over a gap, and gives them in the order in which they count.
 */
export async function mosaicTile<Scene extends { bbox: Bounds }>(
  groups: readonly Scene[][],
  toSources: (scenes: Scene[]) => Promise<MosaicSource[]>,
  tile: MapTile,
): Promise<Float32Array> {
  const values = new Float32Array(MAP_TILE_SIZE ** 2).fill(Number.NaN);
  const gapsUnder = (bbox: Bounds): Rect[] => rectsUnder(tile, bbox).filter((window) => hasGap(values, window));
  const prepare = async ({ bbox, open }: MosaicSource): Promise<(() => void)[]> => {
    const windows = gapsUnder(bbox);
    if (windows.length === 0) return [];
    const file = await open();
    return Promise.all(windows.map((window) => prepareWarp(file, tile, window, values)));
  };
  const sources: MosaicSource[] = [];
  let next = 0;
  for (let size = FIRST_ROUND; next < groups.length || sources.length > 0; size = Math.min(2 * size, LARGEST_ROUND)) {
    const scenes: Scene[] = [];
    while (next < groups.length && sources.length + scenes.length < size)
      scenes.push(...at(groups, next++).filter(({ bbox }) => gapsUnder(bbox).length > 0));
    sources.push(...(await toSources(scenes)));
    for (const paint of (await Promise.all(sources.splice(0, size).map(prepare))).flat()) paint();
  }
  return values;
}
