// Where a scene is sampled. The places follow from the size of its grid, and from nothing else.
import { fullRect, type Grid, intersect, pixelCount, type Rect } from '../geo/grid.ts';
import { TILE_SIZE } from '../tiff/cog-layout.ts';
import type { OutputTile } from './windows.ts';

/** Along each axis, as shares of the scene. The further places serve where the first hold only fill or cloud. */
const PLACES = [0.25, 0.75];
const FURTHER_PLACES = [0.5, 0, 1];
/** Few enough rows that a patch costs little in a file of full-width strips. */
const PATCH_ROWS = 96;
const CORNER_SIDE = 16;
const SMALL_SCENE_PIXELS = 4 * TILE_SIZE ** 2;

function tileAt(share: number, pixels: number): number {
  return Math.floor(Math.min(pixels - 1, share * pixels) / TILE_SIZE);
}

/** Whether it is one of the four tiles that a sampled statistic reads. */
export function isInSample({ width, height }: Grid, { column, row }: OutputTile): boolean {
  const holds = (tile: number, pixels: number): boolean => PLACES.some((share) => tileAt(share, pixels) === tile);
  return holds(column, width) && holds(row, height);
}

/** Padding reaches one of two opposite corners, whether it comes of clipping, reprojecting or a swath's edge. */
export function oppositeCorners(grid: Grid): Rect[] {
  return [0, 1].map((far) => {
    const [left, top] = [far * (grid.width - CORNER_SIDE), far * (grid.height - CORNER_SIDE)];
    return intersect(fullRect(grid), { left, top, right: left + CORNER_SIDE, bottom: top + CORNER_SIDE });
  });
}

/** A small scene whole. Else the top rows of those four tiles, and then of tiles in the middle and along the edges. */
export function samplePatches(grid: Grid): Rect[] {
  const whole = fullRect(grid);
  if (pixelCount(whole) <= SMALL_SCENE_PIXELS) return [whole];
  const shares = [...PLACES, ...FURTHER_PLACES];
  // The second place lies across the scene from the first.
  const places = shares
    .flatMap((x, i) => shares.map((y, j) => ({ x, y, order: Math.max(1, i, j) + (i === j ? 0 : 0.5) })))
    .sort((a, b) => a.order - b.order);
  const patches = places.map(({ x, y }) => {
    const left = tileAt(x, grid.width) * TILE_SIZE;
    const top = y === 1 ? grid.height - PATCH_ROWS : tileAt(y, grid.height) * TILE_SIZE;
    return intersect(whole, { left, top, right: left + TILE_SIZE, bottom: top + PATCH_ROWS });
  });
  return [...new Map(patches.map((patch) => [`${patch.left} ${patch.top}`, patch])).values()];
}
