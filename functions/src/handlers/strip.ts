import { availableParallelism } from 'node:os';
import { runStrip } from '#core/pipeline/strip.ts';
import { WorkerPool } from '#core/pipeline/worker/pool.ts';
import { Sources } from '#core/storage/sources.ts';
import { loadPlannedJob, step } from '../scene-run.ts';

/** Lambda shows at least two cores, but gives the time of one for each so many megabytes. */
const MB_PER_VCPU = 1769;
const vcpus = Math.ceil(Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE ?? MB_PER_VCPU) / MB_PER_VCPU);
const pool = new WorkerPool(Math.min(vcpus, availableParallelism()));
pool.warmUp();

export const handler = step(async ({ index }, scratch) => {
  const { plan, policy } = await loadPlannedJob(scratch);
  await runStrip(plan, index, { sources: new Sources(policy), scratch, pool });
  return null;
});
