import { Sources } from '@verdigrid/core/storage/sources';
import { monitorSchema } from '@verdigrid/operations/config/monitor';
import { type DataCube, openDataCube } from '@verdigrid/operations/cube/data-cube';
import { keepRows } from '@verdigrid/operations/monitor/observations';
import { loadZoneSets } from '@verdigrid/operations/monitor/rules';
import { withPipeline } from '@verdigrid/operations/scenes/local-pipeline';
import { handleMessage, review } from '@verdigrid/service/monitor';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import type { SQSEvent } from 'aws-lambda';
import { consume } from '../consume.ts';
import { deployed } from '../deployed-config.ts';
import { namedQueue } from '../queues.ts';
import { bucket, halfTime, logger, observed, once, threads } from '../runtime.ts';
import { announce, sendAlert } from '../topics.ts';

const keptRows = keepRows();
const index = once(() => new CatalogIndex(bucket(), 0));
const monitor = once(() => deployed().config.monitor ?? monitorSchema.parse({}));
const zoneSets = once(() => loadZoneSets(monitor()));
const warn = (message: string): void => logger.warn(message);

function withCube<T>(work: (cube: DataCube) => Promise<T>): Promise<T> {
  const out = bucket().locate('');
  const sources = new Sources({ allow: { prefixes: [out], origins: [] } });
  return withPipeline({ out, sources, threads: threads(), notify: announce, skipsTidying: true }, async (pipeline) =>
    work(await openDataCube(pipeline, deployed().settings, index())),
  );
}

/** Its queue brings the work, and the schedule, whose `time` is when it fired, asks for a review. */
export const handler = observed(async (event: SQSEvent | { time?: string }, context) => {
  if ('Records' in event) {
    const follower = { catalog: bucket(), index: index(), send: sendAlert, keptRows, deadline: halfTime(context) };
    return consume('monitor', event, context, ({ body }, isLastAttempt) =>
      handleMessage(
        { follower, sets: zoneSets(), weather: deployed().settings.weather, withCube, warn, isLastAttempt },
        body,
      ),
    );
  }
  const now = new Date(event.time ?? Date.now());
  const queued = await withCube((cube) => review(cube, monitor(), now, (tasks) => namedQueue('monitor').send(tasks)));
  logger.info('Reviewed', { queued });
  return { queued };
});
