import { randomUUID } from 'node:crypto';
import { at, sum } from '../arrays.ts';
import { allFinished } from '../async.ts';
import { bandsUsedBy } from '../formula/graph.ts';
import { maxEncodedBytes } from '../kernels/tile.ts';
import type { Reader, Storage } from '../storage/storage.ts';
import { type Blocks, fetchBlocks } from '../tiff/fetch-blocks.ts';
import { type ComputedWindow, writePart } from './parts.ts';
import { patchLayout } from './patches.ts';
import type { Computation, Plan } from './plan.ts';
import { blocksNeeded, type Pass, pixelsInArea, type TileJob, windowsOf } from './windows.ts';
import type { WorkerPool } from './worker/pool.ts';
import type { WindowTask } from './worker/tasks.ts';

export interface StripContext {
  sources: Reader;
  scratch: Storage;
  pool: WorkerPool;
}

/** Room for each tile and its patches, and for an overview tile, even if none of them compresses. */
function outputCapacity(computation: Computation, tiles: readonly TileJob[]): number {
  return sum(
    computation.outputs.map((output) => {
      const count = tiles.filter(({ grid }) => grid === output.grid).length;
      return (count + 1) * maxEncodedBytes(output.encoding.type) + count * patchLayout(computation, output).bytes;
    }),
  );
}

/** Holds the blocks that a strip has fetched, so that none is fetched twice. */
class StripBlocks {
  readonly #id = randomUUID();
  readonly #plan: Plan;
  readonly #context: StripContext;
  readonly #fetched: Blocks[];
  readonly #buffers: Uint8Array[] = [];

  constructor(plan: Plan, context: StripContext) {
    this.#plan = plan;
    this.#context = context;
    this.#fetched = plan.images.map(() => new Map());
  }

  async fetch(pass: Pass, tiles: readonly TileJob[]): Promise<void> {
    const fetching = blocksNeeded(this.#plan.computation, pass, tiles).map(async (needed, image) => {
      const held = at(this.#fetched, image);
      const lacking = needed.filter((block) => !held.has(block));
      if (lacking.length === 0) return;
      const allocate = (bytes: number): Uint8Array =>
        at(this.#buffers, this.#buffers.push(this.#context.pool.buffers.take(bytes)) - 1);
      for (const entry of await fetchBlocks(this.#context.sources, at(this.#plan.images, image), lacking, allocate))
        held.set(...entry);
    });
    await allFinished(fetching);
  }

  taskFor(pass: Pass, tiles: TileJob[]): WindowTask {
    const { computation } = this.#plan;
    const blocks = blocksNeeded(computation, pass, tiles).map((needed, image) => {
      const wanted = new Set(needed);
      return new Map([...at(this.#fetched, image)].filter(([block]) => wanted.has(block)));
    });
    return { strip: this.#id, computation, tiles, blocks };
  }

  release(): void {
    this.#context.pool.buffers.give(this.#buffers.splice(0));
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
  const outputBuffers: Uint8Array[] = [];
  const compute = async (tiles: TileJob[]): Promise<ComputedWindow> => {
    let buffer: Uint8Array = new Uint8Array();
    const results = await pool.run('compute', () => {
      buffer = pool.buffers.take(outputCapacity(computation, tiles));
      outputBuffers.push(buffer);
      return { ...blocks.taskFor('compute', tiles), buffer };
    });
    return { buffer, results };
  };

  try {
    const hasQuality = bandsUsedBy(computation.nodes, [computation.clear]).length > 0;
    const live = hasQuality ? await dropMaskedTiles(inArea, blocks, pool) : inArea;
    await blocks.fetch('compute', live.flat());
    const windows = await allFinished(live.map(compute));
    blocks.release();
    const tilesOf = (grid: number): TileJob[] => inArea.flat().filter((tile) => tile.grid === grid);
    const areas = computation.grids.map((_, grid) => sum(tilesOf(grid).map((tile) => pixelsInArea(computation, tile))));
    await writePart(context.scratch, plan, { strip, windows, pixelsInArea: areas });
  } finally {
    blocks.release();
    pool.buffers.give(outputBuffers);
  }
}
