// Fills the tables that packages/core/assembly/sample.ts reads.

import {
  SAMPLING_ABSENT,
  SAMPLING_BILINEAR,
  SAMPLING_DIRECT,
  SAMPLING_DOUBLED,
  SAMPLING_NEAREST,
  SAMPLING_WARPED,
  TILE_SIZE,
  WARP_STEP,
} from '../../assembly/layout.ts';
import { PIXEL_TOLERANCE, type Rect } from '../geo/grid.ts';
import type { Point } from '../geo/polygons.ts';
import { type GridMap, sourcePosition } from '../geo/resampling.ts';
import { type Plane, planeRowBytes } from './plane.ts';
import { workspace } from './workspace.ts';

const ROWS = 1;
const COLUMNS = ROWS + TILE_SIZE;
const ROW_WEIGHTS = COLUMNS + TILE_SIZE;
const COLUMN_WEIGHTS = ROW_WEIGHTS + TILE_SIZE;
const PLANE_ROW_BYTES = COLUMN_WEIGHTS + TILE_SIZE;
const SAMPLER_WORDS = PLANE_ROW_BYTES + 1;

export function allocateSampler(): number {
  return workspace().allocate(SAMPLER_WORDS * 4);
}

function nearestMode(offsets: Uint32Array): number {
  const first = offsets[0] ?? 0;
  if (offsets.every((offset, i) => offset === first + i * 4)) return SAMPLING_DIRECT;
  return offsets.every((offset, i) => offset === first + (i >> 1) * 4) ? SAMPLING_DOUBLED : SAMPLING_NEAREST;
}

/** Makes a sampler read `tile`, in the result's pixels, from `plane`. */
export function aimSampler(sampler: number, plane: Plane, map: GridMap, tile: Rect): void {
  const words = workspace().words(sampler, SAMPLER_WORDS);
  const floats = workspace().floats(sampler, SAMPLER_WORDS);
  const rowBytes = planeRowBytes(plane);
  for (let i = 0; i < TILE_SIZE; i++) {
    // Past the tile's edge the last pixel repeats, so that no address leaves the plane.
    const row = sourcePosition(map.rows, Math.min(tile.top + i, tile.bottom - 1), map.resampling);
    const column = sourcePosition(map.columns, Math.min(tile.left + i, tile.right - 1), map.resampling);
    words[ROWS + i] = plane.address + (Math.floor(row) - plane.rect.top) * rowBytes;
    words[COLUMNS + i] = (Math.floor(column) - plane.rect.left) * 4;
    floats[ROW_WEIGHTS + i] = row - Math.floor(row);
    floats[COLUMN_WEIGHTS + i] = column - Math.floor(column);
  }
  words[PLANE_ROW_BYTES] = rowBytes;
  const columns = words.subarray(COLUMNS, COLUMNS + tile.right - tile.left);
  words[0] = map.resampling === 'bilinear' ? SAMPLING_BILINEAR : nearestMode(columns);
}

/** The same by a mesh of positions in the source's pixels, for a source in another coordinate system. */
export function aimWarpedSampler(sampler: number, { address, rect }: Plane, positions: readonly Point[][]): void {
  const [words, floats] = [workspace().words(sampler, SAMPLER_WORDS), workspace().floats(sampler, SAMPLER_WORDS)];
  words.set([SAMPLING_WARPED, address, rect.right - rect.left, rect.bottom - rect.top]);
  for (const [row, points] of positions.entries()) {
    const inPlane = points.flatMap(([x, y]) => [x - rect.left + PIXEL_TOLERANCE, y - rect.top + PIXEL_TOLERANCE]);
    floats.set(inPlane, 4 + 2 * row * (TILE_SIZE / WARP_STEP + 1));
  }
}

/** For a source that does not reach the tile. */
export function aimAtNothing(sampler: number): void {
  workspace().words(sampler, 1)[0] = SAMPLING_ABSENT;
}
