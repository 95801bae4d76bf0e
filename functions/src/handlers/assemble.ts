import { at } from '@verdigrid/core/arrays';
import { readParts } from '@verdigrid/core/pipeline/assemble';
import { SharedMemory } from '@verdigrid/core/pipeline/worker/shared-memory';
import { assembleOutput } from '@verdigrid/operations/scenes/job';
import { bucket } from '../runtime.ts';
import { loadPlannedJob, save, step } from '../scene-run.ts';

const memory = new SharedMemory();

export const handler = step(async ({ index }, scratch) => {
  const job = await loadPlannedJob(scratch);
  const parts = at(await readParts(scratch, job.plan), index);
  await save(scratch, `made-${index}`, await assembleOutput({ catalog: bucket(), scratch, memory }, job, index, parts));
  return null;
});
