import { ingestMessage } from '@verdigrid/service/ingest';
import { Queue } from '@verdigrid/service/queue';
import type { SQSEvent } from 'aws-lambda';
import { consume } from '../consume.ts';
import { METRICS } from '../contract.ts';
import { deployed } from '../deployed-config.ts';
import { bucket, count, logger, observed, once, variable } from '../runtime.ts';
import { runStateMachine } from '../state-machine.ts';

const queue = once(() => new Queue(variable('VERDIGRID_QUEUE_URL')));

async function ingest(body: string, isLastAttempt: boolean): Promise<void> {
  const { reader, settings, config } = deployed();
  const enqueue = queue().send.bind(queue());
  const context = { catalog: bucket(), reader, settings, sources: config.sources, enqueue, runScene: runStateMachine };
  for (const { id, status, reason, error } of await ingestMessage({ ...context, isLastAttempt }, body)) {
    logger[error ? 'warn' : 'info'](`Scene ${status}`, { sceneId: id, reason: reason ?? error });
    count(METRICS[status]);
  }
}

export const handler = observed((event: SQSEvent, context) => consume(queue(), event, context, ingest));
