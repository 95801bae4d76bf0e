// Web Mercator's XYZ tiles, with y from the north.
import { splitBounds } from '@verdigrid/core/geo/antimeridian';
import { type Bounds, fullRect, intersect, isEmpty, type Rect } from '@verdigrid/core/geo/grid';
import type { Point } from '@verdigrid/core/geo/polygons';

export const MAP_TILE_SIZE = 256;
export const MAX_ZOOM = 22;

export interface MapTile {
  z: number;
  x: number;
  y: number;
}

const DEGREES = 180 / Math.PI;
const WHOLE_TILE = fullRect({ width: MAP_TILE_SIZE, height: MAP_TILE_SIZE });

/** Column and row count from the tile's outer corner, so a pixel's centre is half a pixel in. */
export function lonLatAt({ z, x, y }: MapTile, column: number, row: number): Point {
  const [east, south] = [(x + column / MAP_TILE_SIZE) / 2 ** z, (y + row / MAP_TILE_SIZE) / 2 ** z];
  return [360 * east - 180, Math.atan(Math.sinh(Math.PI * (1 - 2 * south))) * DEGREES];
}

/** In degrees. */
export function boundsOfTile(tile: MapTile): Bounds {
  return [...lonLatAt(tile, 0, MAP_TILE_SIZE), ...lonLatAt(tile, MAP_TILE_SIZE, 0)];
}

/** The tile's pixels that a box in degrees touches. A box across the antimeridian may touch both sides of a tile. */
export function rectsUnder({ z, x, y }: MapTile, bounds: Bounds): Rect[] {
  const column = (longitude: number): number => (((longitude + 180) / 360) * 2 ** z - x) * MAP_TILE_SIZE;
  // Mercator's y is asinh(tan φ), and runs from π at the map's top to -π at its bottom.
  const row = (latitude: number): number =>
    (((1 - Math.asinh(Math.tan(latitude / DEGREES)) / Math.PI) / 2) * 2 ** z - y) * MAP_TILE_SIZE;
  const windows = splitBounds(bounds).map(([west, south, east, north]) =>
    intersect(WHOLE_TILE, {
      left: Math.floor(column(west)),
      top: Math.floor(row(north)),
      right: Math.ceil(column(east)),
      bottom: Math.ceil(row(south)),
    }),
  );
  return windows.filter((window) => !isEmpty(window));
}
