// The inside of one Lambda instance: loads a bundled handler, and answers invocations as the real runtime does.
import { randomUUID } from 'node:crypto';
import { parentPort, workerData } from 'node:worker_threads';

const { module, exported, timeoutMs } = workerData as { module: string; exported: string; timeoutMs: number };
const { [exported]: handler } = await import(module);

parentPort?.on('message', async (event: string) => {
  const deadline = Date.now() + timeoutMs;
  const context = {
    functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
    memoryLimitInMB: process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE,
    awsRequestId: randomUUID(),
    getRemainingTimeInMillis: (): number => deadline - Date.now(),
  };
  try {
    parentPort?.postMessage({ result: JSON.stringify((await handler(JSON.parse(event), context)) ?? null) });
  } catch (error) {
    parentPort?.postMessage({ error: { errorType: (error as Error).name, errorMessage: (error as Error).message } });
  }
});
