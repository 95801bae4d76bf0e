import { UnavailableError } from '@verdigrid/core/errors';
import { Queue } from '@verdigrid/service/queue';
import { sweepSources } from '@verdigrid/service/sweep';
import { tidyCatalog } from '@verdigrid/stac/catalog/tidy';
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
