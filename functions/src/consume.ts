import { BatchProcessor, EventType, processPartialResponse } from '@aws-lambda-powertools/batch';
import type { Queue } from '@verdigrid/service/queue';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { MAX_ATTEMPTS, METRICS } from './contract.ts';
import { count, logger } from './runtime.ts';

const processor = new BatchProcessor(EventType.SQS);

/** 1, 4, 16 and 64 minutes. After the last attempt the message only has to come back to be set aside. */
function secondsAfter(attempt: number): number {
  return attempt < MAX_ATTEMPTS ? 60 * 4 ** (attempt - 1) : 0;
}

/** Handles a queue's messages one by one. One that fails comes back later. */
export function consume(
  queue: Queue,
  event: SQSEvent,
  context: Context,
  handle: (body: string, isLastAttempt: boolean) => Promise<void>,
): Promise<SQSBatchResponse> {
  async function handleRecord({ body, receiptHandle, attributes }: SQSRecord): Promise<void> {
    const attempt = Number(attributes.ApproximateReceiveCount);
    try {
      await handle(body, attempt >= MAX_ATTEMPTS);
    } catch (error) {
      logger.error('Attempt failed', { error, attempt });
      count(METRICS.retried);
      await queue.postpone(receiptHandle, secondsAfter(attempt));
      throw error;
    }
  }
  return processPartialResponse(event, handleRecord, processor, {
    context,
    processInParallel: false,
    throwOnFullBatchFailure: false,
  });
}
