import { runStrip } from '@verdigrid/core/pipeline/strip';
import { WorkerPool } from '@verdigrid/core/pipeline/worker/pool';
import { startWorkersEarly } from '@verdigrid/core/pipeline/worker/threads';
import { Sources } from '@verdigrid/core/storage/sources';
import { threads } from '../runtime.ts';
import { loadPlannedJob, step } from '../scene-run.ts';

const pool = new WorkerPool(threads());
startWorkersEarly(pool.threads);

export const handler = step(async ({ index }, scratch) => {
  const { plan, policy } = await loadPlannedJob(scratch);
  await runStrip(plan, index, { sources: new Sources(policy), scratch, pool });
  return null;
});
