import { at } from '#core/arrays.ts';
import { readParts } from '#core/pipeline/assemble.ts';
import { SharedMemory } from '#core/pipeline/worker/shared-memory.ts';
import { assembleOutput } from '#stac/jobs/job.ts';
import { bucket } from '../runtime.ts';
import { loadPlannedJob, save, step } from '../scene-run.ts';

const memory = new SharedMemory();

export const handler = step(async ({ index }, scratch) => {
  const job = await loadPlannedJob(scratch);
  const parts = at(await readParts(scratch, job.plan), index);
  await save(scratch, `made-${index}`, await assembleOutput({ catalog: bucket(), scratch, memory }, job, index, parts));
  return null;
});
