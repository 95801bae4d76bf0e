import { at, groupBy, unique } from '../../arrays.ts';
import { copyBytes } from '../../bytes.ts';
import { compileProgram } from '../../kernels/program.ts';
import { type PatchTarget, patchSize, reduceTile } from '../../kernels/pyramid.ts';
import { createSummariser } from '../../kernels/summary.ts';
import { allocateTile, encodeTile, keepSpans, type Tile } from '../../kernels/tile.ts';
import { workspace } from '../../kernels/workspace.ts';
import { PIXEL_BYTES, TILE_SIZE } from '../../tiff/cog-layout.ts';
import { patchLayout } from '../patches.ts';
import type { Computation } from '../plan.ts';
import { finishedLevels, type OutputTile, spansToKeep, tileRect } from '../windows.ts';
import { majorityFilter } from './majority.ts';
import { aimProgram, type Planes } from './planes.ts';
import { type SharedRef, sharedView } from './shared-memory.ts';
import type { ComputeTask, OutputResult, Piece, WindowTask } from './tasks.ts';

/** Copies bytes into the task's pages, and says where they went. */
type Emit = (bytes: Uint8Array) => SharedRef;

/** Gathers all that one product makes of a window: tiles, overviews and statistics. */
interface Collector {
  add(tile: Tile, place: OutputTile): void;
  finish(): OutputResult;
}

function collectOutput(computation: Computation, output: number, places: readonly OutputTile[], emit: Emit): Collector {
  const space = workspace();
  const { grid, encoding } = at(computation.outputs, output);
  const layout = patchLayout(computation, at(computation.outputs, output));
  const patches = space.allocate(layout.bytes);
  const summariser = createSummariser(encoding);
  const overview = finishedLevels(computation, grid) > 1 ? allocateTile(encoding.type) : undefined;
  if (overview && places.length < 4) keepSpans(overview, []);
  const pieces: Piece[] = [];

  const overviewQuarter = ({ address, type }: Tile, { column, row }: OutputTile): PatchTarget => ({
    address: address + ((row % 2) * TILE_SIZE + (column % 2)) * patchSize(1) * PIXEL_BYTES[type],
    rowBytes: TILE_SIZE * PIXEL_BYTES[type],
  });
  return {
    add(tile: Tile, place: OutputTile): void {
      const { column, row } = place;
      summariser.add(tile);
      const targets = layout.patches.map(({ start, rowBytes }) => ({ address: patches + start, rowBytes }));
      reduceTile(tile, encoding, overview ? [overviewQuarter(overview, place), ...targets] : targets);
      pieces.push({ level: 0, column, row, bytes: emit(encodeTile(tile)) });
      if (layout.bytes > 0)
        pieces.push({ level: 'patches', column, row, bytes: emit(space.bytes(patches, layout.bytes)) });
    },
    finish(): OutputResult {
      const { column, row } = at(places, 0);
      if (overview) pieces.push({ level: 1, column: column >> 1, row: row >> 1, bytes: emit(encodeTile(overview)) });
      return { output, pieces, summary: summariser.finish() };
    },
  };
}

function computeGrid(
  task: WindowTask,
  planesUnder: (place: OutputTile) => Planes,
  grid: number,
  emit: Emit,
): OutputResult[] {
  const { computation } = task;
  const places = task.tiles.filter((place) => place.grid === grid);
  const onGrid = [...computation.outputs.entries()].filter(([, output]) => output.grid === grid);
  // Products with the same pixels, such as the flags of one network's traits, are encoded once.
  const twins = [...groupBy(onGrid, ([, output]) => JSON.stringify(output)).values()];
  const outputs = twins.map((same) => at(same, 0));
  const program = compileProgram(
    computation.nodes,
    outputs.map(([, output]) => output),
  );
  const collectors = outputs.map(([index]) => collectOutput(computation, index, places, emit));
  const filters = outputs.map(([, output]) => (output.margin > 0 ? majorityFilter(task, output) : undefined));

  for (const place of places) {
    const rect = tileRect(computation, place);
    workspace().scoped(() => {
      const planes = planesUnder(place);
      aimProgram(program, planes, task, place);
      program.run(rect.right - rect.left, 0, rect.bottom - rect.top);
      for (const [index, tile] of program.tiles.entries()) filters[index]?.(tile, place, planes);
    });
    const spans = spansToKeep(place, rect);
    for (const [index, tile] of program.tiles.entries()) {
      if (spans) keepSpans(tile, spans);
      at(collectors, index).add(tile, place);
    }
  }
  return collectors.flatMap((collector, index) => {
    const result = collector.finish();
    return at(twins, index).map(([output]) => ({ ...result, output }));
  });
}

export function computeWindow(
  task: ComputeTask,
  load: (tiles: OutputTile[]) => Planes,
  arenas: readonly SharedArrayBuffer[],
): OutputResult[] {
  const shared = task.computation.isStack ? undefined : load(task.tiles);
  let [page, used] = [0, 0];
  const emit: Emit = (bytes) => {
    if (used + bytes.length > at(task.pages, page)[2]) [page, used] = [page + 1, 0];
    const [arena, offset] = at(task.pages, page);
    const written: SharedRef = [arena, offset + used, bytes.length];
    copyBytes(bytes, sharedView(arenas, written));
    used += bytes.length;
    return written;
  };
  return unique(task.tiles.map(({ grid }) => grid)).flatMap((grid) =>
    workspace().scoped(() => computeGrid(task, (place) => shared ?? load([place]), grid, emit)),
  );
}
