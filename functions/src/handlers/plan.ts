import { range } from '@verdigrid/core/arrays';
import { countStrips } from '@verdigrid/core/pipeline/windows';
import { WorkerPool } from '@verdigrid/core/pipeline/worker/pool';
import { readScene } from '@verdigrid/core/sensors/read-scene';
import { assessScene, planJob } from '@verdigrid/operations/scenes/job';
import { deliveryName } from '@verdigrid/stac/read/delivery';
import { parseItem } from '@verdigrid/stac/read/item';
import { deployed } from '../deployed-config.ts';
import { bucket, threads } from '../runtime.ts';
import { load, save, step } from '../scene-run.ts';

/** For the sample of a scene's pixels, and for its statistics. */
const pool = new WorkerPool(threads());

/** Gives the lists that the Maps run over, or the result if there is nothing to do. */
export const handler = step(async ({ run, sceneId }, scratch) => {
  const { settings, reader } = deployed();
  const delivery = await load(scratch, 'delivery');
  const scene = await readScene(reader, parseItem(delivery, deliveryName(delivery)), settings);
  const assessment = await assessScene(bucket(), scene, settings);
  const job =
    'status' in assessment
      ? assessment
      : await planJob({ catalog: bucket(), sources: reader, pool }, scene, settings, assessment);
  if ('status' in job) return { result: job };

  await save(scratch, 'job', { ...job, policy: reader.policy });
  const { plan } = job;
  return {
    run,
    sceneId,
    strips: range(0, plan ? countStrips(plan) : 0),
    products: range(0, plan?.recipes.length ?? 0),
  };
});
