import type { Item } from '#stac/catalog/documents.ts';
import { publishJob } from '#stac/jobs/job.ts';
import { Queue } from '#stac/service/queue.ts';
import { bucket, once, variable } from '../runtime.ts';
import { load, step } from '../scene-run.ts';
import { announce } from '../topics.ts';

const monitorQueue = once(() => new Queue(variable('VERDIGRID_MONITOR_QUEUE_URL')));

async function notify(item: Item): Promise<void> {
  await announce(item);
  if (process.env.VERDIGRID_MONITOR_QUEUE_URL)
    await monitorQueue().send([{ collection: item.collection, id: item.id }]);
}

export const handler = step(async (_, scratch) => {
  const job = await load(scratch, 'job');
  const made = await Promise.all((job.plan?.recipes ?? []).map((_, index) => load(scratch, `made-${index}`)));
  return { result: await publishJob(bucket(), job, made, notify) };
});
