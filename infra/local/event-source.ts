import {
  ChangeMessageVisibilityCommand,
  DeleteMessageCommand,
  type Message,
  ReceiveMessageCommand,
  type SQSClient,
} from '@aws-sdk/client-sqs';
import { range } from '@verdigrid/core/arrays';
import type { SQSBatchResponse } from 'aws-lambda';
import type { LocalFunction } from './lambda.ts';
import type { Resource, Template } from './template.ts';

/** Polls a queue for a function, as Lambda's own pollers do, until `signal` aborts. */
export async function pollQueue(
  template: Template,
  mapping: Resource<'AWS::Lambda::EventSourceMapping'>,
  target: LocalFunction,
  sqs: SQSClient,
  signal: AbortSignal,
): Promise<void> {
  const QueueUrl = template.queueUrl(mapping.EventSourceArn);
  const { VisibilityTimeout } =
    template.resources('AWS::SQS::Queue').find(({ arn }) => arn === mapping.EventSourceArn) ?? {};

  async function deliver(messages: Message[]): Promise<void> {
    const Records = messages.map(({ MessageId, ReceiptHandle, Body, Attributes }) => {
      return {
        messageId: MessageId,
        receiptHandle: ReceiptHandle,
        body: Body,
        attributes: Attributes,
        eventSource: 'aws:sqs',
      };
    });
    const response = (await target.invoke({ Records }).catch(() => undefined)) as SQSBatchResponse | undefined;
    const failures = mapping.FunctionResponseTypes?.includes('ReportBatchItemFailures')
      ? (response?.batchItemFailures ?? [])
      : [];
    for (const { MessageId, ReceiptHandle } of messages) {
      // After a crash the message just stays hidden. Saying so again lets the gateway shorten that wait too.
      if (response === undefined)
        await sqs.send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout }));
      else if (!failures.some(({ itemIdentifier }) => itemIdentifier === MessageId))
        await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
    }
  }

  async function poll(): Promise<void> {
    const receive = {
      QueueUrl,
      MaxNumberOfMessages: mapping.BatchSize,
      WaitTimeSeconds: 1,
      MessageSystemAttributeNames: ['All' as const],
    };
    while (!signal.aborted) {
      const { Messages = [] } = await sqs.send(new ReceiveMessageCommand(receive));
      if (Messages.length > 0 && !signal.aborted) await deliver(Messages);
    }
  }
  await Promise.all(range(0, mapping.ScalingConfig.MaximumConcurrency).map(poll));
}
