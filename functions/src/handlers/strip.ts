import { availableParallelism } from 'node:os';
import { runStrip } from '#core/pipeline/strip.ts';
import { WorkerPool } from '#core/pipeline/worker/pool.ts';
import { startWorkersEarly } from '#core/pipeline/worker/threads.ts';
import { Sources } from '#core/storage/sources.ts';
import { MB_PER_VCPU } from '#stac/service/sizing.ts';
import { loadPlannedJob, step } from '../scene-run.ts';

// Lambda shows at least two cores, whatever share of them the memory buys.
const vcpus = Math.ceil(Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? MB_PER_VCPU) / MB_PER_VCPU);
const pool = new WorkerPool(Math.min(vcpus, availableParallelism()));
startWorkersEarly(pool.threads);

export const handler = step(async ({ index }, scratch) => {
  const { plan, policy } = await loadPlannedJob(scratch);
  await runStrip(plan, index, { sources: new Sources(policy), scratch, pool });
  return null;
});
