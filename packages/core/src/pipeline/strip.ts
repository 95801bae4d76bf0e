import { randomUUID } from 'node:crypto';
import { at, range, sum } from '../arrays.ts';
import { allFinished } from '../async.ts';
import { bandsUsedBy } from '../formula/graph.ts';
import { maxEncodedBytes } from '../kernels/tile.ts';
import type { Reader, Storage } from '../storage/storage.ts';
import { type Blocks, fetchBlocks } from '../tiff/fetch-blocks.ts';
import { writePart } from './parts.ts';
import { patchLayout } from './patches.ts';
import type { Computation, Plan } from './plan.ts';
import { blocksNeeded, type Pass, pixelsInArea, type TileJob, windowsOf } from './windows.ts';
import type { WorkerPool } from './worker/pool.ts';
import { type Loan, viewOf } from './worker/shared-memory.ts';
import type { OutputResult, WindowTask } from './worker/tasks.ts';

export interface StripContext {
  sources: Reader;
  scratch: Storage;
  pool: WorkerPool;
}

/** Results are held in pages of one size, so that those which a window leaves unused suit the next. */
const PAGE_BYTES = 4 * 2 ** 20;

/** Enough for each tile and its patches, and for an overview tile, even if none of them compresses. */
function pagesNeeded(computation: Computation, tiles: readonly TileJob[]): number {
  const largest = Math.max(...computation.outputs.map(({ encoding }) => maxEncodedBytes(encoding.type)));
  const sizes = computation.outputs.map((output) => {
    const count = tiles.filter(({ grid }) => grid === output.grid).length;
    return (count + 1) * maxEncodedBytes(output.encoding.type) + count * patchLayout(computation, output).bytes;
  });
  return Math.ceil(sum(sizes) / (PAGE_BYTES - largest));
}

/** Holds the blocks that a strip has fetched, so that none is fetched twice. */
class StripBlocks {
  readonly #id = randomUUID();
  readonly #plan: Plan;
  readonly #context: StripContext;
  readonly #fetched: Blocks[];
  readonly #loan: Loan;

  constructor(plan: Plan, context: StripContext) {
    this.#plan = plan;
    this.#context = context;
    this.#loan = context.pool.memory.borrow();
    this.#fetched = plan.images.map(() => new Map());
  }

  async fetch(pass: Pass, tiles: readonly TileJob[]): Promise<void> {
    const fetching = blocksNeeded(this.#plan.computation, pass, tiles).map(async (needed, image) => {
      const held = at(this.#fetched, image);
      const lacking = needed.filter((block) => !held.has(block));
      if (lacking.length === 0) return;
      for (const entry of await fetchBlocks(
        this.#context.sources,
        at(this.#plan.images, image),
        lacking,
        this.#loan.take,
      ))
        held.set(...entry);
    });
    await allFinished(fetching);
  }

  taskFor(pass: Pass, tiles: TileJob[]): WindowTask {
    const { computation } = this.#plan;
    const blocks = blocksNeeded(computation, pass, tiles).map((needed, image) => {
      const held = needed.flatMap((block) => {
        const bytes = at(this.#fetched, image).get(block);
        return bytes ? [[block, this.#context.pool.memory.refer(bytes)] as const] : [];
      });
      return new Map(held);
    });
    return { strip: this.#id, computation, tiles, blocks };
  }

  release(): void {
    this.#loan.release();
  }
}

/** Reads the quality layers first, so that tiles of nothing but cloud or fill fetch no other band. */
async function dropMaskedTiles(windows: TileJob[][], blocks: StripBlocks, pool: WorkerPool): Promise<TileJob[][]> {
  await blocks.fetch('screen', windows.flat());
  const screened = await allFinished(
    windows.map(async (tiles) => {
      const isClear = await pool.run('screen', () => blocks.taskFor('screen', tiles));
      return tiles.filter((_, index) => isClear[index]);
    }),
  );
  return screened.filter((tiles) => tiles.length > 0);
}

/** Computes one strip of every product into scratch storage. Running it again writes the same bytes. */
export async function runStrip(plan: Plan, strip: number, context: StripContext): Promise<void> {
  const { computation } = plan;
  const { pool } = context;
  const inArea = windowsOf(plan, strip);
  const blocks = new StripBlocks(plan, context);
  const outputs = pool.memory.borrow();
  const compute = async (tiles: TileJob[]): Promise<OutputResult[]> => {
    let pages: Uint8Array[] = [];
    const results = await pool.run('compute', () => {
      pages = range(0, pagesNeeded(computation, tiles)).map(() => outputs.take(PAGE_BYTES));
      return { ...blocks.taskFor('compute', tiles), pages: pages.map((page) => pool.memory.refer(page)) };
    });
    const written = results.flatMap(({ pieces }) => pieces.map(({ bytes }) => viewOf(pool.memory.arenas, bytes)));
    const isUsed = ({ buffer, byteOffset }: Uint8Array): boolean =>
      written.some((piece) => piece.buffer === buffer && piece.byteOffset === byteOffset);
    outputs.give(pages.filter((page) => !isUsed(page)));
    return results;
  };

  try {
    const hasQuality = bandsUsedBy(computation.nodes, [computation.clear]).length > 0;
    const live = hasQuality ? await dropMaskedTiles(inArea, blocks, pool) : inArea;
    await blocks.fetch('compute', live.flat());
    const results = (await allFinished(live.map(compute))).flat();
    blocks.release();
    const tilesOf = (grid: number): TileJob[] => inArea.flat().filter((tile) => tile.grid === grid);
    const areas = computation.grids.map((_, grid) => sum(tilesOf(grid).map((tile) => pixelsInArea(computation, tile))));
    await writePart(context.scratch, plan, { strip, results, arenas: pool.memory.arenas, pixelsInArea: areas });
  } finally {
    blocks.release();
    outputs.release();
  }
}
