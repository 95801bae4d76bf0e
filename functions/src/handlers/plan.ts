import { range } from '#core/arrays.ts';
import { countStrips } from '#core/pipeline/windows.ts';
import { toScene } from '#core/sensors/to-scene.ts';
import { assessScene, planJob } from '#stac/jobs/job.ts';
import { nameOf } from '#stac/read/delivery.ts';
import { parseItem } from '#stac/read/item.ts';
import { deployed } from '../deployed-config.ts';
import { bucket } from '../runtime.ts';
import { load, save, step } from '../scene-run.ts';

/** Gives the lists that the Maps run over, or the result if there is nothing to do. */
export const handler = step(async ({ run, sceneId }, scratch) => {
  const { settings, reader } = deployed();
  const delivery = await load(scratch, 'delivery');
  const scene = toScene(parseItem(delivery, nameOf(delivery)), settings);
  const assessment = await assessScene(bucket(), scene, settings);
  const job =
    'status' in assessment
      ? assessment
      : await planJob({ catalog: bucket(), sources: reader }, scene, settings, assessment);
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
