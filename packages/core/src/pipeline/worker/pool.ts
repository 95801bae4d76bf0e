import type { Worker } from 'node:worker_threads';
import { reviveError } from '../../errors.ts';
import type { Computation } from '../plan.ts';
import { SharedMemory } from './shared-memory.ts';
import type { Message, Reply, Request, Tasks } from './tasks.ts';
import { takeWorker } from './threads.ts';

/** With a second task waiting, a worker does not idle while the main thread is busy. */
const TASKS_PER_WORKER = 2;
/** Past this, a strip's windows wait until the strip before has been written out. */
const BUDGET_BYTES_PER_THREAD = 130 * 2 ** 20;

interface PendingTask {
  mayStart(): boolean;
  /** Called when a worker is free, so that a waiting task holds no buffer. */
  request(): Request;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Worker threads, started as work comes. Idle ones do not keep the process alive. */
export class WorkerPool {
  readonly memory: SharedMemory;
  readonly threads: number;
  readonly #running = new Map<Worker, PendingTask[]>();
  readonly #sent = new WeakMap<Worker, { computation: Computation; arenas: number }>();
  readonly #waiting: Record<keyof Tasks, PendingTask[]> = { screen: [], scan: [], compute: [] };

  constructor(threads: number) {
    this.threads = threads;
    this.memory = new SharedMemory(BUDGET_BYTES_PER_THREAD * threads, () => this.#dispatch());
  }

  run<Kind extends keyof Tasks>(
    kind: Kind,
    task: () => Tasks[Kind]['task'],
    mayStart = (): boolean => true,
  ): Promise<Tasks[Kind]['result']> {
    return new Promise((resolve, reject) => {
      this.#waiting[kind].push({ mayStart, request: () => ({ kind, task: task() }) as Request, resolve, reject });
      this.#dispatch();
    });
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running.keys()].map((worker) => worker.terminate()));
    this.memory.close();
  }

  #dispatch(): void {
    // Screening goes first, because the next strip's fetching waits on it.
    for (const queue of Object.values(this.#waiting)) {
      while (queue.length > 0) {
        const [worker, assigned] = this.#leastBusy();
        const next = assigned.length < TASKS_PER_WORKER ? queue.findIndex(({ mayStart }) => mayStart()) : -1;
        const [pending] = next < 0 ? [] : queue.splice(next, 1);
        if (!pending) return;
        try {
          this.#send(worker, pending.request());
          assigned.push(pending);
          worker.ref();
        } catch (error) {
          pending.reject(error);
        }
      }
    }
  }

  #send(worker: Worker, { kind, task: { computation, ...task } }: Request): void {
    const sent = this.#sent.get(worker);
    worker.postMessage({
      kind,
      task,
      computation: computation === sent?.computation ? undefined : computation,
      arenas: this.memory.arenas.slice(sent?.arenas),
    } satisfies Message);
    this.#sent.set(worker, { computation, arenas: this.memory.arenas.length });
  }

  #leastBusy(): [Worker, PendingTask[]] {
    const [best] = [...this.#running].sort(([, a], [, b]) => a.length - b.length);
    return best && (best[1].length === 0 || this.#running.size >= this.threads) ? best : this.#start();
  }

  #start(): [Worker, PendingTask[]] {
    const worker = takeWorker();
    const assigned: PendingTask[] = [];
    const lose = (error: unknown): void => {
      this.#running.delete(worker);
      for (const pending of assigned.splice(0)) pending.reject(error);
      this.#dispatch();
    };
    worker.on('error', lose).on('exit', () => lose(new Error('A worker thread stopped.')));
    worker.on('message', (reply: Reply) => {
      const pending = assigned.shift();
      if ('result' in reply) pending?.resolve(reply.result);
      else pending?.reject(Object.assign(reviveError(reply.error.name, reply.error.message), reply.error));
      if (assigned.length === 0) worker.unref();
      this.#dispatch();
    });
    this.#running.set(worker, assigned);
    return [worker, assigned];
  }
}
