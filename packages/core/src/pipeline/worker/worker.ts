// The entry point of a worker thread.

import { parentPort } from 'node:worker_threads';
import { workspace } from '../../kernels/workspace.ts';
import type { Computation } from '../plan.ts';
import type { OutputTile } from '../windows.ts';
import { computeWindow } from './compute.ts';
import { loadDecompressors } from './decompressors.ts';
import { loadPlanes, type Planes } from './planes.ts';
import { scanWindow } from './scan.ts';
import { screenWindow } from './screen.ts';
import type { Message, Reply, Request } from './tasks.ts';

const arenas: SharedArrayBuffer[] = [];
let computation: Computation | undefined;

function receive(message: Message): Request {
  arenas.push(...message.arenas);
  computation = message.computation ?? computation;
  return { kind: message.kind, task: { ...message.task, computation } } as Request;
}

async function perform(request: Request): Promise<Reply> {
  try {
    const decompressors = await loadDecompressors(request.task, arenas);
    const result = workspace().scoped(() => {
      const load = (tiles: OutputTile[]): Planes =>
        loadPlanes({ ...request.task, tiles }, request.kind === 'screen' ? 'screen' : 'compute', decompressors, arenas);
      if (request.kind === 'compute') return computeWindow(request.task, load, arenas);
      return (request.kind === 'screen' ? screenWindow : scanWindow)(request.task, load(request.task.tiles));
    });
    return { result };
  } catch (error) {
    const { name, message, stack } = error as Error;
    return { error: { name, message, stack } };
  }
}

// The pool matches replies to requests by their order.
let previous = Promise.resolve();
parentPort?.on('message', (message: Message) => {
  previous = previous.then(async () => parentPort?.postMessage(await perform(receive(message))));
});

// Compiled now, while the main thread may still be loading or planning.
workspace();
