import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import type { Resource, Template } from './template.ts';

/** Of one function. More would only share the same cores, and each costs a cold start. */
const MAX_INSTANCES = Math.max(4, availableParallelism());

interface Reply {
  result?: string;
  error?: { errorType: string; errorMessage: string };
}

/** As Step Functions reports it: the name is the error, and the message is the cause. */
function invocationError(payload: NonNullable<Reply['error']>): Error {
  return Object.assign(new Error(JSON.stringify(payload)), { name: payload.errorType });
}

/** One function of the template. Each instance is a thread with the template's environment, and takes one event at a time. */
export class LocalFunction {
  /** The handler's own name, which is also its access key. */
  readonly name: string;
  readonly resource: Resource<'AWS::Lambda::Function'>;
  readonly #start: () => Worker;
  readonly #idle: Worker[] = [];
  readonly #inTurn = pLimit({ concurrency: MAX_INSTANCES, rejectOnClear: true });
  readonly #busy = new Set<Worker>();

  constructor(
    template: Template,
    resource: Resource<'AWS::Lambda::Function'>,
    endpoint: string,
    onLog: (line: string) => void,
  ) {
    const [name = '', exported] = resource.Handler.split('.');
    this.name = name;
    this.resource = resource;

    const layer = template
      .resources('AWS::Lambda::LayerVersion')
      .find((candidate) => resource.Layers?.includes(candidate.name));
    const mounted = (value: string): string =>
      layer ? value.replace(/^\/opt(?=\/)/, template.assetFolder(layer.Content)) : value;
    const env = {
      ...Object.fromEntries(
        Object.entries(resource.Environment.Variables).map(([key, value]) => [key, mounted(value)]),
      ),
      AWS_LAMBDA_FUNCTION_NAME: resource.name,
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(resource.MemorySize),
      ...(process.env.NODE_COMPILE_CACHE && { NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE }),
      AWS_REGION: template.region,
      AWS_ENDPOINT_URL: endpoint,
      AWS_ACCESS_KEY_ID: name,
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    const module = pathToFileURL(join(template.assetFolder(resource.Code), `${name}.mjs`)).href;
    const workerData = { module, exported, timeoutMs: resource.Timeout * 1000 };
    this.#start = () => {
      const worker = new Worker(new URL('./lambda-runtime.ts', import.meta.url), {
        env,
        workerData,
        stdout: true,
        stderr: true,
        execArgv: [],
        resourceLimits: { maxYoungGenerationSizeMb: 8 },
      });
      for (const input of [worker.stdout, worker.stderr]) createInterface({ input }).on('line', onLog);
      return worker;
    };
  }

  invoke(event: unknown): Promise<unknown> {
    return this.#inTurn(() => this.#invokeNow(event));
  }

  async #invokeNow(event: unknown): Promise<unknown> {
    const worker = this.#idle.pop() ?? this.#start();
    this.#busy.add(worker);
    const timer = setTimeout(() => worker.terminate(), this.resource.Timeout * 1000);
    const { result, error } = await new Promise<Reply>((resolve) => {
      const crashed = (cause: unknown): void =>
        resolve({ error: { errorType: 'Runtime.ExitError', errorMessage: `The instance ended: ${cause}` } });
      worker.once('error', crashed).once('exit', crashed);
      worker.once('message', (reply: Reply) => {
        worker.off('error', crashed).off('exit', crashed);
        if (this.#busy.has(worker)) this.#idle.push(worker);
        resolve(reply);
      });
      worker.postMessage(JSON.stringify(event));
    });
    clearTimeout(timer);
    this.#busy.delete(worker);
    if (error) throw invocationError(error);
    return JSON.parse(result ?? 'null');
  }

  /** Ends the invocations that are running, as a timeout or a lack of memory would. */
  kill(): void {
    for (const worker of this.#busy) worker.terminate();
    this.#busy.clear();
  }

  async close(): Promise<void> {
    this.#inTurn.clearQueue();
    await Promise.all([...this.#idle.splice(0), ...this.#busy].map((worker) => worker.terminate()));
  }
}
