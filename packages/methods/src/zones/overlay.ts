// Another file's values on the pixels of a tile.
import { range } from '@verdigrid/core/arrays';
import type { Rect } from '@verdigrid/core/geo/grid';
import { throughMesh } from '@verdigrid/core/geo/mesh';
import { TILE_PIXELS } from '@verdigrid/core/kernels/tile';
import { PixelPicker } from '@verdigrid/core/rasters/pixel-picker';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';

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
  const placeAt = (x: number, y: number): number[] => other.toPixel(file.toLonLat([left + x + across, top + y + down]));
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
