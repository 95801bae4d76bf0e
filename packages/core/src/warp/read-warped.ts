import { intern } from '../arrays.ts';
import { pixelCount, type Rect } from '../geo/grid.ts';
import { TILE_PIXELS } from '../kernels/tile.ts';
import type { ProductFile } from '../rasters/product-files.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { interpolateMesh, type Mesh } from './mesh.ts';

/**
 * Reads a published file onto a rectangle of a target's pixels, by nearest neighbour: values are never blended.
 *
 * On both sides, pixel (c, r) covers c ≤ x < c + 1 and r ≤ y < r + 1. A target pixel takes the value of the source
 * pixel under its centre, (c + 0.5, r + 0.5).
 *
 * @param mesh From the target's pixels to the file's at full resolution, whatever `level` is read. Its first column of
 *   cells holds the rectangle's first centres, and its last the last.
 * @param isWanted Pixels that it refuses are NaN, and cause no fetch.
 * @returns Stored values, not yet scaled, row by row. NaN for nodata, and outside the file.
 */
export async function readWarped(
  file: ProductFile,
  level: number,
  mesh: Mesh,
  rect: Rect,
  isWanted: (column: number, row: number) => boolean = () => true,
): Promise<Float32Array> {
  const { width, height } = file.grid;
  const tilesAcross = Math.ceil(width / 2 ** level / TILE_SIZE);
  const cellWidth = (mesh.bounds[2] - mesh.bounds[0]) / mesh.across;
  /** The file's tiles that are needed. All are found first, so that they are fetched together. */
  const tiles: number[] = [];
  /** For each target pixel, its source pixel among those tiles laid end to end, or -1. */
  const picks = new Int32Array(pixelCount(rect)).fill(-1);

  for (let row = rect.top, i = 0, slot = 0; row < rect.bottom; row++) {
    let to = interpolateMesh(mesh, mesh.bounds[0], row + 0.5);
    // Within a cell, a row of the target is a straight line in the source, so only its ends are interpolated.
    for (let column = rect.left, edge = mesh.bounds[0]; column < rect.right; edge += cellWidth) {
      const from = to;
      to = interpolateMesh(mesh, edge + cellWidth, row + 0.5);
      const slopeX = (to[0] - from[0]) / cellWidth;
      const slopeY = (to[1] - from[1]) / cellWidth;
      for (let along = column + 0.5 - edge; along < cellWidth && column < rect.right; along++, column++, i++) {
        const x = from[0] + slopeX * along;
        const y = from[1] + slopeY * along;
        if (!(x >= 0 && y >= 0 && x < width && y < height && isWanted(column, row))) continue;
        const levelX = x >> level;
        const levelY = y >> level;
        const tile = Math.floor(levelY / TILE_SIZE) * tilesAcross + Math.floor(levelX / TILE_SIZE);
        if (tiles[slot] !== tile) slot = intern(tiles, tile);
        picks[i] = slot * TILE_PIXELS + (levelY % TILE_SIZE) * TILE_SIZE + (levelX % TILE_SIZE);
      }
    }
  }

  const fetched = await Promise.all(
    tiles.map((tile) => file.readTile(level, tile % tilesAcross, Math.floor(tile / tilesAcross))),
  );
  const values = new Float32Array(picks.length).fill(Number.NaN);
  for (let i = 0; i < picks.length; i++) {
    const pick = picks[i] ?? -1;
    if (pick >= 0) values[i] = fetched[Math.floor(pick / TILE_PIXELS)]?.[pick % TILE_PIXELS] ?? Number.NaN;
  }
  return values;
}
