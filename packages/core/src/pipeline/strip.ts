import { at, range, sum } from '../arrays.ts';
import { mapConcurrently } from '../async.ts';
import { bandsUsedBy } from '../formula/graph.ts';
import { maxEncodedBytes } from '../kernels/tile.ts';
import { isLocal } from '../storage/href.ts';
import type { Reader } from '../storage/storage.ts';
import { type Scratch, writePart } from './parts.ts';
import { patchLayout } from './patches.ts';
import type { Computation, Plan } from './plan.ts';
import { StripBlocks } from './strip-blocks.ts';
import { blocksNeeded, type OutputTile, pixelsInArea, stripWindows } from './windows.ts';
import type { WorkerPool } from './worker/pool.ts';
import { sharedView } from './worker/shared-memory.ts';
import type { OutputResult, WindowTask } from './worker/tasks.ts';

export interface StripContext extends Scratch {
  sources: Reader;
  pool: WorkerPool;
}

/** Results are held in pages of one size, so that those which a window leaves unused suit the next. */
const PAGE_BYTES = 4 * 2 ** 20;
/** Of the pages that a window could need. Real pixels compress to less than this. */
const USUAL_SHARE = 0.5;
/** Of compressed source blocks. */
const REMOTE = { wholeStrip: 160 * 2 ** 20, batch: 48 * 2 ** 20 };
/** More reads of a file cost next to nothing, so less is held at a time. */
const LOCAL = { wholeStrip: 48 * 2 ** 20, batch: 24 * 2 ** 20 };
const BATCHES_AT_ONCE = 2;

/** Enough for each tile and its patches, and for an overview tile, even if none of them compresses. */
function pagesNeeded(computation: Computation, tiles: readonly OutputTile[]): number {
  const largest = Math.max(...computation.outputs.map(({ encoding }) => maxEncodedBytes(encoding.type)));
  const sizes = computation.outputs.map((output) => {
    const count = tiles.filter(({ grid }) => grid === output.grid).length;
    return (count + 1) * maxEncodedBytes(output.encoding.type) + count * patchLayout(computation, output).bytes;
  });
  return Math.ceil(sum(sizes) / (PAGE_BYTES - largest));
}

/** Reads the quality layers first, so that tiles of nothing but cloud or fill fetch no other band. */
async function dropMaskedTiles(
  windows: OutputTile[][],
  blocks: StripBlocks,
  pool: WorkerPool,
): Promise<OutputTile[][]> {
  const screened = await blocks.asTheyArrive('screen', windows, async (task) => {
    const isClear = await pool.run('screen', () => task);
    return task.tiles.filter((_, index) => isClear[index]);
  });
  return screened.filter((tiles) => tiles.length > 0);
}

/** A remote scene's strip is fetched in one go. That of a deep stack is not, or memory would grow with the number of dates. */
function batchWindows({ computation, images }: Plan, windows: OutputTile[][]): OutputTile[][][] {
  const bytesUnder = (tiles: OutputTile[]): number =>
    sum(
      blocksNeeded(computation, 'compute', tiles).flatMap((blocks, image) =>
        blocks.map((block) => at(at(images, image).lengths, block)),
      ),
    );
  const limits = images.every(({ href }) => isLocal(href)) ? LOCAL : REMOTE;
  if (bytesUnder(windows.flat()) <= limits.wholeStrip) return [windows];
  const batches: OutputTile[][][] = [];
  let room = 0;
  for (const tiles of windows) {
    const bytes = bytesUnder(tiles);
    if (bytes >= room) {
      batches.push([]);
      room = limits.batch;
    }
    batches.at(-1)?.push(tiles);
    room -= bytes;
  }
  return batches;
}

/** Computes one strip of every product into scratch storage. Running it again writes the same bytes. */
export async function runStrip(plan: Plan, strip: number, context: StripContext): Promise<void> {
  const { computation } = plan;
  const { pool } = context;
  const inArea = stripWindows(plan, strip);
  const outputs = pool.memory.borrow();
  const blocks = new StripBlocks(plan, context.sources, pool.memory);
  const compute = async (task: WindowTask): Promise<OutputResult[]> => {
    let pages: Uint8Array[] = [];
    const results = await pool.run(
      'compute',
      () => {
        const most = pagesNeeded(computation, task.tiles);
        pages = range(0, most).map((page) => outputs[page < USUAL_SHARE * most ? 'take' : 'takeSpare'](PAGE_BYTES));
        return { ...task, pages: pages.map((page) => pool.memory.refer(page)) };
      },
      outputs.hasRoom,
    );
    const written = results.flatMap(({ pieces }) => pieces.map(({ bytes }) => sharedView(pool.memory.arenas, bytes)));
    const isUsed = ({ buffer, byteOffset }: Uint8Array): boolean =>
      written.some((piece) => piece.buffer === buffer && piece.byteOffset === byteOffset);
    outputs.give(pages.filter((page) => !isUsed(page)));
    return results;
  };

  try {
    const hasQuality = bandsUsedBy(computation.nodes, [computation.clear]).length > 0;
    const live = hasQuality ? await dropMaskedTiles(inArea, blocks, pool) : inArea;
    outputs.expect(USUAL_SHARE * PAGE_BYTES * sum(live.map((tiles) => pagesNeeded(computation, tiles))));
    const batches = batchWindows(plan, live);
    const results = await mapConcurrently(batches, BATCHES_AT_ONCE, (windows, index) => {
      const batchBlocks = index === 0 ? blocks : new StripBlocks(plan, context.sources, pool.memory);
      return batchBlocks.asTheyArrive('compute', windows, compute).finally(() => batchBlocks.release());
    });
    outputs.expect(0);
    const tilesOnGrid = (grid: number): OutputTile[] => inArea.flat().filter((tile) => tile.grid === grid);
    const areas = computation.grids.map((_, grid) =>
      sum(tilesOnGrid(grid).map((tile) => pixelsInArea(computation, tile))),
    );
    await writePart(context, plan, {
      strip,
      results: results.flat(2),
      arenas: pool.memory.arenas,
      pixelsInArea: areas,
    });
  } finally {
    blocks.release();
    outputs.release();
  }
}
