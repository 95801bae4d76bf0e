import { UnavailableError } from '#core/errors.ts';
import { tidyCatalog } from '#stac/catalog/tidy.ts';
import { Queue } from '#stac/service/queue.ts';
import { sweepSources } from '#stac/service/sweep.ts';
import { METRICS } from '../contract.ts';
import { deployed } from '../deployed-config.ts';
import { bucket, count, logger, observed, variable } from '../runtime.ts';

/** `time` is when the schedule fired. */
export const handler = observed(async ({ time }: { time?: string }) => {
  const now = new Date(time ?? Date.now());
  const queue = new Queue(variable('VERDIGRID_QUEUE_URL'));
  const { queued, faults } = await sweepSources({ ...deployed(), catalog: bucket(), queue }, now);
  logger.info('Swept', { queued });
  count(METRICS.swept, queued);
  await tidyCatalog(bucket(), now.getTime());
  if (faults.length > 0) throw new UnavailableError(faults.join('\n'));
  return { queued };
});
