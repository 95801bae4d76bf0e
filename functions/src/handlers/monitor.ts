import type { SQSEvent } from 'aws-lambda';
import { monitorSchema } from '#core/config/monitor.ts';
import { Sources } from '#core/storage/sources.ts';
import { openWorkbench, type Workbench } from '#stac/analysis/workbench.ts';
import { CatalogIndex } from '#stac/index/catalog-index.ts';
import { withPipeline } from '#stac/jobs/local-pipeline.ts';
import { zoneSetsOf } from '#stac/monitor/follow.ts';
import { handleMessage, review } from '#stac/monitor/service.ts';
import { Queue } from '#stac/service/queue.ts';
import { consume } from '../consume.ts';
import { deployed } from '../deployed-config.ts';
import { bucket, logger, observed, once, threads, variable } from '../runtime.ts';
import { announce, sendAlert } from '../topics.ts';

const queue = once(() => new Queue(variable('VERDIGRID_MONITOR_QUEUE_URL')));
const index = once(() => new CatalogIndex(bucket(), 0));
const monitor = once(() => deployed().config.monitor ?? monitorSchema.parse({}));
const zoneSets = once(() => zoneSetsOf(monitor()));

function withBench<T>(work: (bench: Workbench) => Promise<T>): Promise<T> {
  const out = bucket().locate('');
  const sources = new Sources({ allow: { prefixes: [out], origins: [] } });
  return withPipeline({ out, sources, threads: threads(), notify: announce, skipsTidying: true }, async (pipeline) =>
    work(await openWorkbench(pipeline, deployed().settings, index())),
  );
}

/** Its queue brings the work, and the schedule, whose `time` is when it fired, asks for a review. */
export const handler = observed(async (event: SQSEvent | { time?: string }, context) => {
  if ('Records' in event) {
    const follower = { catalog: bucket(), index: index(), send: sendAlert };
    return consume(queue(), event, context, (body) => handleMessage(body, follower, zoneSets(), withBench));
  }
  const now = new Date(event.time ?? Date.now());
  const queued = await withBench((bench) => review(bench, monitor(), now, (tasks) => queue().send(tasks)));
  logger.info('Reviewed', { queued });
  return { queued };
});
