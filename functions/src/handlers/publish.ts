import { publishJob } from '@verdigrid/operations/scenes/job';
import { Queue } from '@verdigrid/service/queue';
import type { Item } from '@verdigrid/stac/catalog/documents';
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
