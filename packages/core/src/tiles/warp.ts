// Nearest-neighbour warping of a COG onto a map tile. Values are never blended, so each is one that the file holds.
import { at, range } from '../arrays.ts';
import { areaOf, type Rect } from '../geo/grid.ts';
import type { Point } from '../geo/polygons.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { lonLatAt, MAP_TILE_SIZE, type MapTile } from './mercator.ts';
import type { ProductFile } from './product-files.ts';

/** Positions are projected exactly this many pixels apart, and interpolated between. Wide views bend more. */
function meshStep(zoom: number): number {
  return Math.min(16, 2 ** zoom);
}

/** Visits the window's pixels with the column and row, at full resolution, that their centres have in the file. */
function eachPosition(
  file: ProductFile,
  tile: MapTile,
  { left, top, right, bottom }: Rect,
  visit: (pixel: number, x: number, y: number) => void,
): void {
  const step = meshStep(tile.z);
  const meshRow = (row: number): Point[] =>
    range(0, Math.ceil((right - left) / step) + 1).map((i) => file.pixelOf(lonLatAt(tile, left + i * step, row)));

  let [upper, lower]: [Point[], Point[]] = [[], meshRow(top)];
  for (let row = top; row < bottom; row++) {
    if ((row - top) % step === 0) [upper, lower] = [lower, meshRow(row + step)];
    const southward = (((row - top) % step) + 0.5) / step;
    const onRow = (i: number, axis: 0 | 1): number =>
      at(upper, i)[axis] * (1 - southward) + at(lower, i)[axis] * southward;
    for (let i = 0, start = left; start < right; i++, start += step) {
      const x = onRow(i, 0);
      const y = onRow(i, 1);
      const dx = (onRow(i + 1, 0) - x) / step;
      const dy = (onRow(i + 1, 1) - y) / step;
      for (let n = 0; n < step && start + n < right; n++)
        visit(row * MAP_TILE_SIZE + start + n, x + dx * (n + 0.5), y + dy * (n + 0.5));
    }
  }
}

/** The coarsest level that is no coarser than the tile. */
function levelFor(file: ProductFile, tile: MapTile, { left, top, right, bottom }: Rect): number {
  const [column, row] = [(left + right) / 2, (top + bottom) / 2];
  const [x, y] = file.pixelOf(lonLatAt(tile, column, row));
  const neighbours = [lonLatAt(tile, column + 1, row), lonLatAt(tile, column, row + 1)].map(file.pixelOf);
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
  const level = levelFor(file, tile, window);
  const { grid, scale, offset } = file;
  const tilesAcross = Math.ceil(grid.width / 2 ** level / TILE_SIZE);

  // Three numbers for each pixel to paint: its place in the map tile, its source tile, and its place in that.
  const wanted = new Int32Array(3 * areaOf(window));
  const sources = new Set<number>();
  let length = 0;
  eachPosition(file, tile, window, (pixel, x, y) => {
    if (!(x >= 0 && y >= 0 && x < grid.width && y < grid.height && Number.isNaN(values[pixel]))) return;
    const source = Math.floor((y >> level) / TILE_SIZE) * tilesAcross + Math.floor((x >> level) / TILE_SIZE);
    if (length === 0 || source !== wanted[length - 2]) sources.add(source);
    wanted[length++] = pixel;
    wanted[length++] = source;
    wanted[length++] = ((y >> level) % TILE_SIZE) * TILE_SIZE + ((x >> level) % TILE_SIZE);
  });

  const fetched: Float32Array[] = [];
  await Promise.all(
    [...sources].map(async (source) => {
      fetched[source] = await file.readTile(level, source % tilesAcross, Math.floor(source / tilesAcross));
    }),
  );
  return () => {
    for (let i = 0; i < length; i += 3) {
      const pixel = wanted[i] ?? 0;
      const stored = fetched[wanted[i + 1] ?? 0]?.[wanted[i + 2] ?? 0] ?? Number.NaN;
      if (Number.isNaN(values[pixel])) values[pixel] = stored * scale + offset;
    }
  };
}
