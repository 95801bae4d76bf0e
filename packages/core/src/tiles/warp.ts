// Nearest-neighbour warping of a COG onto a map tile. Values are never blended, so each is one that the file holds.
import { at, range } from '../arrays.ts';
import { areaOf, type Rect } from '../geo/grid.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { lonLatAt, MAP_TILE_SIZE, type MapTile } from './mercator.ts';
import type { ProductFile } from './product-files.ts';

/** Positions are projected exactly this many pixels apart, and interpolated between. Wide views bend more. */
function meshStep(zoom: number): number {
  return Math.min(16, 2 ** zoom);
}

/** For each pixel of the window, row by row: its centre's column and row in the file, at full resolution. */
function sourcePositions(file: ProductFile, tile: MapTile, window: Rect): [Float64Array, Float64Array] {
  const step = meshStep(tile.z);
  const [width, height] = [window.right - window.left, window.bottom - window.top];
  const [across, down] = [Math.ceil(width / step) + 1, Math.ceil(height / step) + 1];
  const mesh = range(0, down).flatMap((j) =>
    range(0, across).map((i) => file.pixelOf(lonLatAt(tile, window.left + i * step, window.top + j * step))),
  );

  const interpolate = (axis: 0 | 1): Float64Array => {
    const nodes = Float64Array.from(mesh, (point) => point[axis]);
    const positions = new Float64Array(areaOf(window));
    for (let row = 0; row < height; row++) {
      const [first, southward] = [Math.floor(row / step) * across, ((row % step) + 0.5) / step];
      const onRow = (i: number): number =>
        at(nodes, first + i) * (1 - southward) + at(nodes, first + across + i) * southward;
      for (let start = 0; start < width; start += step) {
        const from = onRow(start / step);
        const slope = (onRow(start / step + 1) - from) / step;
        for (let i = 0; i < step && start + i < width; i++)
          positions[row * width + start + i] = from + slope * (i + 0.5);
      }
    }
    return positions;
  };
  return [interpolate(0), interpolate(1)];
}

/** The coarsest level that is no coarser than the tile. */
function levelFor(file: ProductFile, tile: MapTile, { left, top, right, bottom }: Rect): number {
  const [column, row] = [(left + right) / 2, (top + bottom) / 2];
  const [x, y] = file.pixelOf(lonLatAt(tile, column, row));
  const [nextX, nextY] = file.pixelOf(lonLatAt(tile, column + 1, row));
  const level = Math.floor(Math.log2(Math.hypot(nextX - x, nextY - y)));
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
  const [xs, ys] = sourcePositions(file, tile, window);
  const level = levelFor(file, tile, window);
  const { grid, scale, offset } = file;
  const tilesAcross = Math.ceil(grid.width / 2 ** level / TILE_SIZE);

  // By source tile: pairs of a pixel in the map tile and its pixel there.
  const wanted = new Map<number, number[]>();
  for (let row = window.top, i = 0; row < window.bottom; row++) {
    for (let column = window.left; column < window.right; column++, i++) {
      const target = row * MAP_TILE_SIZE + column;
      const x = xs[i] ?? Number.NaN;
      const y = ys[i] ?? Number.NaN;
      if (!(x >= 0 && y >= 0 && x < grid.width && y < grid.height && Number.isNaN(values[target]))) continue;
      const source = Math.floor((y >> level) / TILE_SIZE) * tilesAcross + Math.floor((x >> level) / TILE_SIZE);
      if (!wanted.has(source)) wanted.set(source, []);
      wanted.get(source)?.push(target, ((y >> level) % TILE_SIZE) * TILE_SIZE + ((x >> level) % TILE_SIZE));
    }
  }

  const fetched = await Promise.all(
    [...wanted].map(async ([source, pairs]) => {
      return { pairs, stored: await file.readTile(level, source % tilesAcross, Math.floor(source / tilesAcross)) };
    }),
  );
  return () => {
    for (const { pairs, stored } of fetched) {
      for (let i = 0; i < pairs.length; i += 2) {
        const target = pairs[i] ?? 0;
        if (Number.isNaN(values[target])) values[target] = (stored[pairs[i + 1] ?? 0] ?? Number.NaN) * scale + offset;
      }
    }
  };
}
