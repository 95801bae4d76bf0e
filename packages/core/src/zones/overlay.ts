// Another file's values on the pixels of a tile.
import { range } from '../arrays.ts';
import type { Rect } from '../geo/grid.ts';
import { throughMesh } from '../geo/mesh.ts';
import { TILE_PIXELS } from '../kernels/tile.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { PixelPicker } from '../tiles/pixel-picker.ts';
import type { ProductFile } from '../tiles/product-files.ts';

const MESH_CELLS = 16;

/** At one point of each pixel, `across` and `down` from its corner. NaN is nodata, and undefined means that the files do not meet here. */
export async function overlay(
  other: ProductFile,
  file: ProductFile,
  { left, top }: Rect,
  across: number,
  down: number,
): Promise<Float32Array | undefined> {
  const step = TILE_SIZE / MESH_CELLS;
  const placeAt = (x: number, y: number): number[] => other.pixelOf(file.lonLatOf([left + x + across, top + y + down]));
  const { width, height } = other.grid;
  const corners = [0, TILE_SIZE].flatMap((y) => [0, TILE_SIZE].map((x) => placeAt(x, y)));
  const isBeside = (axis: number, size: number): boolean =>
    corners.every((corner) => (corner[axis] ?? 0) < -step) ||
    corners.every((corner) => (corner[axis] ?? 0) > size + step);
  if (isBeside(0, width) || isBeside(1, height)) return undefined;

  const lines = range(0, MESH_CELLS + 1).map((cell) => cell * step);
  const mesh = {
    bounds: [0, 0, TILE_SIZE, TILE_SIZE] as const,
    across: MESH_CELLS,
    points: lines.flatMap((y) => lines.flatMap((x) => placeAt(x, y))),
  };
  const picker = new PixelPicker(other, 0, TILE_PIXELS);
  for (let i = 0; i < TILE_PIXELS; i += step) {
    const [x0, y0] = throughMesh(mesh, [i % TILE_SIZE, Math.floor(i / TILE_SIZE)]);
    const [x1, y1] = throughMesh(mesh, [(i % TILE_SIZE) + step, Math.floor(i / TILE_SIZE)]);
    for (let n = 0; n < step; n++) picker.want(i + n, x0 + ((x1 - x0) * n) / step, y0 + ((y1 - y0) * n) / step);
  }
  await picker.fetch();
  return new Float32Array(TILE_PIXELS).map((_, i) => picker.valueIn(i));
}
