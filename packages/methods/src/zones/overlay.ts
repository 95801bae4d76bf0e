import type { Bounds, Rect } from '@verdigrid/core/geo/grid';
import { boundsOfPoints, rectangle } from '@verdigrid/core/geo/polygons';
import type { ProductFile } from '@verdigrid/core/rasters/product-files';
import { buildMesh, type ToSource } from '@verdigrid/core/warp/mesh';
import { readWarped } from '@verdigrid/core/warp/read-warped';

const MESH_CELLS = 16;
/** In the other file's pixels. A tile's edges may bow out past its corners. */
const MARGIN = 32;

/**
 * Another file's stored values on a tile of `file`, at one point of each pixel: `across` and `down` from its corner.
 * NaN is nodata, and undefined means that the files do not meet here.
 */
export async function overlay(
  other: ProductFile,
  file: ProductFile,
  tile: Rect,
  across: number,
  down: number,
): Promise<Float32Array | undefined> {
  // The warper reads at pixels' centres, so these are moved to the point that is wanted.
  const toSource: ToSource = ([x, y]) => other.toPixel(file.toLonLat([x - 0.5 + across, y - 0.5 + down]));
  const centres: Bounds = [tile.left + 0.5, tile.top + 0.5, tile.right + 0.5, tile.bottom + 0.5];
  const [left, top, right, bottom] = boundsOfPoints(rectangle(centres).map(toSource));
  const { width, height } = other.grid;
  if (right < -MARGIN || bottom < -MARGIN || left > width + MARGIN || top > height + MARGIN) return undefined;
  return readWarped(other, 0, buildMesh(centres, MESH_CELLS, MESH_CELLS, toSource), tile);
}
