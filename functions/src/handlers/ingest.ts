import { BatchProcessor, EventType, processPartialResponse } from '@aws-lambda-powertools/batch';
import type { SQSEvent, SQSRecord } from 'aws-lambda';
import { ingestMessage } from '#stac/service/ingest.ts';
import { Queue } from '#stac/service/queue.ts';
import { MAX_ATTEMPTS, METRICS } from '../contract.ts';
import { deployed } from '../deployed-config.ts';
import { bucket, count, logger, observed, once, variable } from '../runtime.ts';
import { runStateMachine } from '../state-machine.ts';

const processor = new BatchProcessor(EventType.SQS);
const queue = once(() => new Queue(variable('VERDIGRID_QUEUE_URL')));

/** 1, 4, 16 and 64 minutes. After the last attempt the message only has to come back to be set aside. */
function secondsAfter(attempt: number): number {
  return attempt < MAX_ATTEMPTS ? 60 * 4 ** (attempt - 1) : 0;
}

async function handleRecord({ body, receiptHandle, attributes }: SQSRecord): Promise<void> {
  const { reader, settings, config } = deployed();
  const attempt = Number(attributes.ApproximateReceiveCount);
  const enqueue = queue().send.bind(queue());
  const context = { catalog: bucket(), reader, settings, sources: config.sources, enqueue, runScene: runStateMachine };
  try {
    for (const { id, status, reason, error } of await ingestMessage(
      { ...context, isLastAttempt: attempt >= MAX_ATTEMPTS },
      body,
    )) {
      logger[error ? 'warn' : 'info'](`Scene ${status}`, { sceneId: id, reason: reason ?? error });
      count(METRICS[status]);
    }
  } catch (error) {
    logger.error('Attempt failed', { error, attempt });
    count(METRICS.retried);
    await queue().postpone(receiptHandle, secondsAfter(attempt));
    throw error;
  }
}

export const handler = observed((event: SQSEvent, context) =>
  processPartialResponse(event, handleRecord, processor, {
    context,
    processInParallel: false,
    throwOnFullBatchFailure: false,
  }),
);
