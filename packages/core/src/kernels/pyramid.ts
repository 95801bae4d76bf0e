import { TILE_SIZE } from '../tiff/cog-layout.ts';
import { SAMPLE_BYTES } from '../tiff/image.ts';
import type { Tile } from './tile.ts';
import { workspace } from './workspace.ts';

/** Where a tile's share of one overview level goes. */
export interface PatchTarget {
  address: number;
  rowBytes: number;
}

/** The side of the square that one full-resolution tile covers at an overview level. */
export function patchSize(level: number): number {
  return TILE_SIZE >> level;
}

/** Writes a tile's share of overview levels 1, 2 and so on. No overview pixel lies under two tiles. */
export function reduceTile(tile: Tile, targets: readonly PatchTarget[]): void {
  if (targets.length === 0) return;
  const space = workspace();
  space.scoped(() => {
    const totals = space.allocate(patchSize(1) ** 2 * 8);
    (tile.type === 'int16' ? space.kernels.sumInt16Tile : space.kernels.sumFloat32Tile)(totals, tile.address);
    for (const [index, { address, rowBytes }] of targets.entries()) {
      if (index > 0) space.kernels.halveTotals(totals, patchSize(index));
      space.kernels.writeMeans(address, rowBytes, totals, patchSize(index + 1), SAMPLE_BYTES[tile.type]);
    }
  });
}
