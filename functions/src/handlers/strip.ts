import { runStrip } from '#core/pipeline/strip.ts';
import { WorkerPool } from '#core/pipeline/worker/pool.ts';
import { startWorkersEarly } from '#core/pipeline/worker/threads.ts';
import { Sources } from '#core/storage/sources.ts';
import { threads } from '../runtime.ts';
import { loadPlannedJob, step } from '../scene-run.ts';

const pool = new WorkerPool(threads());
startWorkersEarly(pool.threads);

export const handler = step(async ({ index }, scratch) => {
  const { plan, policy } = await loadPlannedJob(scratch);
  await runStrip(plan, index, { sources: new Sources(policy), scratch, pool });
  return null;
});
