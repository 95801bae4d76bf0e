import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import { reviveError } from '../../errors.ts';
import { SharedMemory } from './shared-memory.ts';
import type { Message, Reply, Request, Tasks } from './tasks.ts';

/** Beside this file in the source, and beside the bundle in a build. */
const WORKER_URL = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);
/** With a second task waiting, a worker does not idle while the main thread is busy. */
const TASKS_PER_WORKER = 2;
const WARMED_WORKERS = 2;
/** A worker makes only small garbage. Left alone, V8 would let a hundred megabytes of it gather. */
const YOUNG_GENERATION_MB = 4;

interface Job {
  /** Called when a worker is free, so that a waiting job holds no buffer. */
  request(): Request;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Worker threads, started as work comes. Idle ones do not keep the process alive. */
export class WorkerPool {
  readonly memory = new SharedMemory();
  readonly threads: number;
  readonly #running = new Map<Worker, Job[]>();
  readonly #arenasSent = new WeakMap<Worker, number>();
  readonly #waiting: Record<keyof Tasks, Job[]> = { screen: [], compute: [] };

  constructor(threads: number) {
    this.threads = threads;
  }

  run<Kind extends keyof Tasks>(kind: Kind, task: () => Tasks[Kind]['task']): Promise<Tasks[Kind]['result']> {
    return new Promise((resolve, reject) => {
      this.#waiting[kind].push({ request: () => ({ kind, task: task() }) as Request, resolve, reject });
      this.#dispatch();
    });
  }

  /** Starts threads ahead of their work, so that they load while headers are read. More start as they are needed. */
  warmUp(): void {
    while (this.#running.size < Math.min(this.threads, WARMED_WORKERS)) this.#start();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running.keys()].map((worker) => worker.terminate()));
  }

  #dispatch(): void {
    // Screening goes first, because the next strip's fetching waits on it.
    for (const queue of [this.#waiting.screen, this.#waiting.compute]) {
      while (queue.length > 0) {
        const [worker, jobs] = this.#leastBusy();
        const job = jobs.length < TASKS_PER_WORKER && queue.shift();
        if (!job) return;
        try {
          const request = job.request();
          worker.postMessage({
            ...request,
            arenas: this.memory.arenas.slice(this.#arenasSent.get(worker)),
          } satisfies Message);
          this.#arenasSent.set(worker, this.memory.arenas.length);
          jobs.push(job);
          worker.ref();
        } catch (error) {
          job.reject(error);
        }
      }
    }
  }

  #leastBusy(): [Worker, Job[]] {
    const [best] = [...this.#running].sort(([, a], [, b]) => a.length - b.length);
    return best && (best[1].length === 0 || this.#running.size >= this.threads) ? best : this.#start();
  }

  #start(): [Worker, Job[]] {
    // The host's own flags, such as --input-type, may not apply to a file.
    const worker = new Worker(WORKER_URL, {
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    });
    const jobs: Job[] = [];
    const lose = (error: unknown): void => {
      this.#running.delete(worker);
      for (const job of jobs.splice(0)) job.reject(error);
      this.#dispatch();
    };
    worker.on('error', lose).on('exit', () => lose(new Error('A worker thread stopped.')));
    worker.on('message', (reply: Reply) => {
      const job = jobs.shift();
      if ('result' in reply) job?.resolve(reply.result);
      else job?.reject(Object.assign(reviveError(reply.error.name, reply.error.message), reply.error));
      if (jobs.length === 0) worker.unref();
      this.#dispatch();
    });
    worker.unref();
    this.#running.set(worker, jobs);
    return [worker, jobs];
  }
}
