// Nearest-neighbour warping of a COG onto a map tile. Values are never blended, so each is one that the file holds.
import { at, range } from '@verdigrid/core/arrays';
import { pixelCount, type Rect } from '@verdigrid/core/geo/grid';
import type { Point } from '@verdigrid/core/geo/polygons';
import { PixelPicker } from '@verdigrid/core/rasters/pixel-picker';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import { lonLatAt, MAP_TILE_SIZE, type MapTile } from './mercator.ts';

/** Positions are projected exactly this many pixels apart, and interpolated between. Wide views bend more. */
function meshStep(zoom: number): number {
  return Math.min(16, 2 ** zoom);
}

/** Reused, since a fresh one for each tile would keep the garbage collector busy. */
const positions = new Float64Array(2 * MAP_TILE_SIZE ** 2);

/** For each of the window's pixels, the column and row at full resolution that its centre has in the file. */
function locatePixels(file: ProductFile, tile: MapTile, { left, top, right, bottom }: Rect): Float64Array {
  const step = meshStep(tile.z);
  const meshRow = (row: number): Point[] =>
    range(0, Math.ceil((right - left) / step) + 1).map((i) => file.toPixel(lonLatAt(tile, left + i * step, row)));

  let [upper, lower]: [Point[], Point[]] = [[], meshRow(top)];
  for (let row = top; row < bottom; row++) {
    if ((row - top) % step === 0) [upper, lower] = [lower, meshRow(row + step)];
    const southward = (((row - top) % step) + 0.5) / step;
    for (const axis of [0, 1] as const) {
      const onRow = upper.map((point, i) => point[axis] * (1 - southward) + at(lower, i)[axis] * southward);
      for (let i = 0, start = left; start < right; i++, start += step) {
        const from = at(onRow, i);
        const slope = (at(onRow, i + 1) - from) / step;
        for (let n = 0; n < step && start + n < right; n++)
          positions[2 * (row * MAP_TILE_SIZE + start + n) + axis] = from + slope * (n + 0.5);
      }
    }
  }
  return positions;
}

/** The coarsest level that is no coarser than the tile. */
function levelFor(file: ProductFile, tile: MapTile, { left, top, right, bottom }: Rect): number {
  const [column, row] = [(left + right) / 2, (top + bottom) / 2];
  const [x, y] = file.toPixel(lonLatAt(tile, column, row));
  const neighbours = [lonLatAt(tile, column + 1, row), lonLatAt(tile, column, row + 1)].map(file.toPixel);
  const level = Math.floor(
    Math.log2(Math.min(...neighbours.map(([nextX, nextY]) => Math.hypot(nextX - x, nextY - y)))),
  );
  return Math.min(file.levels - 1, Math.max(0, level) || 0);
}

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
  const { scale, offset } = file;
  const area = pixelCount(window);
  const picker = new PixelPicker(file, levelFor(file, tile, window), area);
  const located = locatePixels(file, tile, window);
  const width = window.right - window.left;
  const pixelAt = (i: number): number =>
    (window.top + Math.floor(i / width)) * MAP_TILE_SIZE + window.left + (i % width);
  for (let i = 0; i < area; i++) {
    const pixel = pixelAt(i);
    if (Number.isNaN(values[pixel])) picker.want(i, located[2 * pixel] ?? -1, located[2 * pixel + 1] ?? -1);
  }

  await picker.fetch();
  return () => {
    for (let i = 0; i < area; i++) {
      const stored = picker.valueIn(i);
      if (!Number.isNaN(stored) && Number.isNaN(values[pixelAt(i)])) values[pixelAt(i)] = stored * scale + offset;
    }
  };
}
