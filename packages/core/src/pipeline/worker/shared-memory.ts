import { at, sum } from '../../arrays.ts';

/** Pages that are never written cost nothing, so arenas can be generous. */
const ARENA_BYTES = 2 ** 29;
const GRAIN_BYTES = 4096;

/** How a view travels to a worker. Sent as itself, it would count as a whole new arena there, and set off the collector. */
export type SharedRef = readonly [arena: number, offset: number, length: number];

export function sharedView(arenas: readonly SharedArrayBuffer[], [arena, offset, length]: SharedRef): Uint8Array {
  return new Uint8Array(at(arenas, arena), offset, length);
}

/**
 * Arenas that earlier pools have left. The collector does not count shared memory, so a process that runs many
 * pipelines would otherwise gather gigabytes of them before it freed one.
 */
const spareArenas: WeakRef<SharedArrayBuffer>[] = [];

function obtainArena(bytes: number): SharedArrayBuffer {
  while (spareArenas.length > 0) {
    const spare = spareArenas.pop()?.deref();
    if (spare && spare.byteLength >= bytes) return spare;
  }
  return new SharedArrayBuffer(bytes);
}

function inGrains(bytes: number): number {
  return Math.ceil(bytes / GRAIN_BYTES) * GRAIN_BYTES;
}

/** Memory that is given back all at once. */
export interface Loan {
  take(bytes: number): Uint8Array;
  /** For what will most likely not be written. It comes from the far end, and so leaves no gap among what is. */
  takeSpare(bytes: number): Uint8Array;
  /** Gives these back early. */
  give(views: readonly Uint8Array[]): void;
  release(): void;
  /** How much it is likely to hold in the end. Younger loans leave room for that. */
  expect(bytes: number): void;
  /** Whether to take more now. The oldest loan always may, so that work goes on whatever the budget. */
  hasRoom(): boolean;
}

/**
 * Memory that workers read and write without a copy. Always handing out the lowest free address keeps
 * to the same pages, which spares both page faults and the garbage collector.
 */
export class SharedMemory {
  readonly arenas: SharedArrayBuffer[] = [];
  /** For each arena, in order of address. */
  readonly #gaps: { start: number; end: number }[][] = [];
  /** Oldest first, each with the bytes that it expects. */
  readonly #loans = new Map<Set<Uint8Array>, number>();
  readonly #budget: number;
  readonly #onRoom: () => void;

  constructor(budget = Infinity, onRoom = (): void => {}) {
    this.#budget = budget;
    this.#onRoom = onRoom;
  }

  refer({ buffer, byteOffset, length }: Uint8Array): SharedRef {
    return [this.arenas.indexOf(buffer as SharedArrayBuffer), byteOffset, length];
  }

  borrow(): Loan {
    const views = new Set<Uint8Array>();
    const give = (given: readonly Uint8Array[]): void => {
      for (const view of given) if (views.delete(view)) this.#give(view);
    };
    const taker =
      (isSpare: boolean) =>
      (bytes: number): Uint8Array => {
        const view = this.#take(bytes, isSpare);
        views.add(view);
        return view;
      };
    const release = (): void => {
      give([...views]);
      this.#loans.delete(views);
      this.#onRoom();
    };
    this.#loans.set(views, 0);
    return {
      take: taker(false),
      takeSpare: taker(true),
      give,
      release,
      expect: (bytes) => {
        this.#loans.set(views, bytes);
        this.#onRoom();
      },
      hasRoom: () => this.#hasRoom(views),
    };
  }

  /** Leaves the arenas to a later pool, unless some are still lent. No worker may be using them. */
  close(): void {
    if (this.#loans.size > 0) return;
    spareArenas.push(...this.arenas.splice(0).map((arena) => new WeakRef(arena)));
    this.#gaps.length = 0;
  }

  #hasRoom(own: Set<Uint8Array>): boolean {
    const place = [...this.#loans.keys()].indexOf(own);
    if (place === 0) return true;
    const claims = [...this.#loans].map(([views, expected], index) =>
      Math.max(index < place ? expected : 0, sum([...views].map(({ length }) => length))),
    );
    return sum(claims) < this.#budget;
  }

  #take(bytes: number, fromEnd: boolean): Uint8Array {
    const size = inGrains(bytes);
    for (const [arena, gaps] of this.#gaps.entries()) {
      const gap = gaps[fromEnd ? 'findLast' : 'find'](({ start, end }) => end - start >= size);
      if (!gap) continue;
      if (fromEnd) gap.end -= size;
      else gap.start += size;
      return sharedView(this.arenas, [arena, fromEnd ? gap.end : gap.start - size, bytes]);
    }
    const end = Math.max(ARENA_BYTES, size);
    this.arenas.push(obtainArena(end));
    this.#gaps.push([{ start: 0, end }]);
    return this.#take(bytes, fromEnd);
  }

  #give(view: Uint8Array): void {
    const [arena, start, length] = this.refer(view);
    const gaps = at(this.#gaps, arena);
    const all = [...gaps.splice(0), { start, end: start + inGrains(length) }].filter((gap) => gap.end > gap.start);
    for (const gap of all.sort((a, b) => a.start - b.start)) {
      const last = gaps.at(-1);
      if (last?.end === gap.start) last.end = gap.end;
      else gaps.push(gap);
    }
  }
}
