import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { WORKER_URL } from './worker-url.ts';

/** A worker makes only small garbage. Left alone, V8 would let a hundred megabytes of it gather. */
const YOUNG_GENERATION_MB = 4;
/** Any more start as they are needed. */
const EARLY_WORKERS = 2;

const waiting = new Set<Worker>();

function startWorker(): Worker {
  // The host's own flags, such as --input-type, may not apply to a file.
  const worker = new Worker(WORKER_URL, {
    execArgv: [],
    // Run from source, geotiff brings in web-worker, which throws in a thread that has none.
    workerData: {},
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
  worker.unref();
  return worker;
}

/** For a process that is about to need workers, and has other things to do first. */
export function startWorkersEarly(count: number = Math.min(EARLY_WORKERS, availableParallelism())): void {
  while (waiting.size < count) {
    const worker = startWorker();
    // If it cannot start, neither can the one that replaces it, and that one's job gets the error.
    waiting.add(worker.once('error', () => waiting.delete(worker)));
  }
}

export function takeWorker(): Worker {
  const [worker = startWorker()] = waiting;
  waiting.delete(worker);
  return worker;
}
