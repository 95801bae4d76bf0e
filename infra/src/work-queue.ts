import { MAX_ATTEMPTS } from '@verdigrid/functions/contract';
import { Duration } from 'aws-cdk-lib';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { type IQueue, Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';

const SETTINGS = { encryption: QueueEncryption.SQS_MANAGED, enforceSSL: true, retentionPeriod: Duration.days(14) };

export interface WorkQueue {
  queue: IQueue;
  deadLetters: IQueue;
}

/** `timeout` is that of the function that will take its messages. */
export function workQueue(scope: Construct, id: string, deadLettersId: string, timeout: Duration): WorkQueue {
  const deadLetters = new Queue(scope, deadLettersId, SETTINGS);
  const queue = new Queue(scope, id, {
    ...SETTINGS,
    visibilityTimeout: Duration.seconds(6 * timeout.toSeconds()),
    deadLetterQueue: { queue: deadLetters, maxReceiveCount: MAX_ATTEMPTS },
  });
  return { queue, deadLetters };
}

/** One message at a time, each awaited: this concurrency is the service's back-pressure. */
export function feed(queue: IQueue, consumer: IFunction, maxConcurrency: number): void {
  consumer.addEventSource(new SqsEventSource(queue, { batchSize: 1, maxConcurrency, reportBatchItemFailures: true }));
}
