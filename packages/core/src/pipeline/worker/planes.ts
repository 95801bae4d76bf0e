import { at, range } from '../../arrays.ts';
import { enclose, pixelCount, type Rect } from '../../geo/grid.ts';
import { mapGrid, sourceRect } from '../../geo/resampling.ts';
import { AS_STORED, allocatePlane, applyMask, type Calibration, type Plane, placeBlock } from '../../kernels/plane.ts';
import type { Program } from '../../kernels/program.ts';
import { aimAtNothing, aimSampler, aimWarpedSampler } from '../../kernels/sampler.ts';
import { workspace } from '../../kernels/workspace.ts';
import { enforceLimit, LIMITS } from '../../limits.ts';
import type { Decompressor } from '../../tiff/decompress.ts';
import { blockRect } from '../../tiff/image.ts';
import { sourcePositions } from '../../warp/between-grids.ts';
import type { CoarseGrid, Input, SampleRef } from '../plan.ts';
import { blocksOfImage, type OutputTile, type Pass, sourceRects, tileRect } from '../windows.ts';
import { sharedView } from './shared-memory.ts';
import type { WindowTask } from './tasks.ts';

export type Planes = Map<Input, Plane>;

/** A coarse result samples only some columns, so it stops up to this many short of a block that it is done with. */
const SKIPPED_PIXELS = 4;

/** Inflated blocks that reach into the next window, as the strips of an untiled file do. */
let carried = new Map<string, Uint8Array>();

/** Decodes the blocks under a window into one plane for each input. */
export function loadPlanes(
  task: WindowTask,
  pass: Pass,
  decompressors: readonly Decompressor[],
  arenas: readonly SharedArrayBuffer[],
): Planes {
  const { computation } = task;
  const [earlier, kept] = [carried, new Map<string, Uint8Array>()];
  carried = kept;

  const load = ({ image, sample }: SampleRef, calibration: Calibration, rects: Rect[]): Plane => {
    const format = at(computation.formats, image);
    const rect = rects.reduce(enclose);
    enforceLimit(
      `${format.name}: pixels under one window`,
      pixelCount(rect),
      LIMITS.windowPixels,
      "Resample it nearer to the other bands' size.",
    );
    const plane = allocatePlane(rect, format);
    for (const block of blocksOfImage(computation, image, rects)) {
      const key = `${task.strip}/${image}/${block}`;
      const compressed = at(task.blocks, image).get(block);
      // The decompressor of packed samples keeps its own blocks.
      const isReadAgain =
        !format.packedBits &&
        (format.samplesPerPixel > 1 || blockRect(format, block).right > rect.right + SKIPPED_PIXELS);
      placeBlock(plane, { format, sample, calibration }, block, (isPartlyUsed) => {
        const known = kept.get(key) ?? earlier.get(key);
        const inflated = known
          ? workspace().hold(known)
          : compressed && at(decompressors, image)(block, sharedView(arenas, compressed), isPartlyUsed);
        if (inflated && isReadAgain) kept.set(key, known ?? inflated.slice());
        return inflated;
      });
    }
    return plane;
  };

  const planes: Planes = new Map();
  for (const [input, rects] of sourceRects(computation, pass, task.tiles)) {
    const { mask } = input;
    const plane = load(input, input.calibration, rects);
    if (mask) workspace().scoped(() => applyMask(plane, load(mask, AS_STORED, rects)));
    planes.set(input, plane);
  }
  return planes;
}

/** The cells under a rectangle of it. Past the grid's edge, the nearest cell goes on. */
function coarsePlane({ grid: { width, height }, values }: CoarseGrid, rect: Rect): Plane {
  const within = (index: number, size: number): number => Math.min(size - 1, Math.max(0, index));
  const cells = range(rect.top, rect.bottom).flatMap((row) =>
    range(rect.left, rect.right).map(
      (column) => values[within(row, height) * width + within(column, width)] ?? Number.NaN,
    ),
  );
  return { address: workspace().storeFloats(cells), rect };
}

/** Points a program at the pixels under one tile, or under another rectangle of its grid that is no larger. */
export function aimProgram(
  program: Program,
  planes: Planes,
  { computation }: WindowTask,
  tile: OutputTile,
  rect: Rect = tileRect(computation, tile),
): Rect {
  const grid = at(computation.grids, tile.grid);
  for (const input of computation.inputs) {
    const [sampler, plane] = [program.samplers.get(input.name), planes.get(input)];
    if (!sampler) continue;
    if (!plane) aimAtNothing(sampler);
    else if (typeof input.mesh !== 'number')
      aimSampler(sampler, plane, mapGrid(grid, input.grid, input.resampling), rect);
    else aimWarpedSampler(sampler, plane, sourcePositions(at(computation.meshes, input.mesh), grid, input.grid, rect));
  }
  for (const coarse of computation.coarseGrids ?? []) {
    const [sampler, map] = [program.samplers.get(coarse.name), mapGrid(grid, coarse.grid, 'bilinear')];
    if (sampler) aimSampler(sampler, coarsePlane(coarse, sourceRect(map, rect)), map, rect);
  }
  return rect;
}
