import { randomUUID } from 'node:crypto';
import { at } from '../arrays.ts';
import { allFinished } from '../async.ts';
import type { Reader } from '../storage/storage.ts';
import { fetchBlocks } from '../tiff/fetch-blocks.ts';
import type { Plan } from './plan.ts';
import { blocksNeeded, type OutputTile, type Pass } from './windows.ts';
import type { Loan, SharedMemory, SharedRef } from './worker/shared-memory.ts';
import type { WindowTask } from './worker/tasks.ts';

/** Holds the source blocks of one strip, so that none is fetched twice. */
export class StripBlocks {
  readonly #id = randomUUID();
  readonly #plan: Plan;
  readonly #sources: Reader;
  readonly #memory: SharedMemory;
  readonly #loan: Loan;
  /** By image. */
  readonly #fetched: Map<number, SharedRef>[];

  constructor(plan: Plan, sources: Reader, memory: SharedMemory) {
    this.#plan = plan;
    this.#sources = sources;
    this.#memory = memory;
    this.#loan = memory.borrow();
    this.#fetched = plan.images.map(() => new Map());
  }

  /** Fetches what a pass reads, and starts `work` on each window as soon as its own blocks are in. */
  async asTheyArrive<T>(
    pass: Pass,
    windows: readonly OutputTile[][],
    work: (task: WindowTask) => Promise<T>,
  ): Promise<T[]> {
    const { computation, images } = this.#plan;
    const needs = windows.map((tiles) => this.#storedBlocks(pass, tiles));
    const started: Promise<T>[] = [];
    // The bands arrive from left to right, so the windows become ready in their own order.
    const startReady = (): void => {
      for (let needed = needs[started.length]; needed; needed = needs[started.length]) {
        if (!needed.every((blocks, image) => blocks.every((block) => at(this.#fetched, image).has(block)))) return;
        const blocks = needed.map(
          (own, image) => new Map([...at(this.#fetched, image)].filter(([block]) => own.includes(block))),
        );
        const working = work({ strip: this.#id, computation, tiles: at(windows, started.length), blocks });
        // Its failure is met below, once the fetching has ended.
        working.catch(() => {});
        started.push(working);
      }
    };

    const fetching = this.#storedBlocks(pass, windows.flat()).map((needed, image) => {
      const fetched = at(this.#fetched, image);
      const onBlock = (block: number, bytes: Uint8Array): void => {
        fetched.set(block, this.#memory.refer(bytes));
        startReady();
      };
      const lacking = needed.filter((block) => !fetched.has(block));
      return fetchBlocks(this.#sources, at(images, image), lacking, { allocate: this.#loan.take, onBlock });
    });
    startReady();
    await allFinished(fetching).finally(() => Promise.allSettled(started));
    return Promise.all(started);
  }

  release(): void {
    this.#loan.release();
  }

  /** By image. A sparse block is not stored, so nothing waits for it. */
  #storedBlocks(pass: Pass, tiles: readonly OutputTile[]): number[][] {
    const { computation, images } = this.#plan;
    return blocksNeeded(computation, pass, tiles).map((blocks, image) =>
      blocks.filter((block) => at(images, image).lengths[block]),
    );
  }
}
