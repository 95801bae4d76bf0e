import { SubscribeCommand } from '@aws-sdk/client-sns';
import {
  CreateQueueCommand,
  DeleteMessageCommand,
  ReceiveMessageCommand,
  SendMessageCommand,
} from '@aws-sdk/client-sqs';
import { S3Storage } from '@verdigrid/core/storage/s3';
import { afterAll, beforeAll, expect } from 'vitest';
import { startCloud } from '../../infra/local/cloud.ts';
import { ACCOUNT } from '../../infra/local/template.ts';

export const TOPIC = 'arn:aws:sns:us-west-2:111111111111:provider';

/** Around the synthetic scenes' rasters. */
export const FOOTPRINT = {
  bbox: [30.1, 50.4, 30.3, 50.6],
  geometry: {
    type: 'Polygon',
    coordinates: [
      [
        [30.1, 50.4],
        [30.3, 50.4],
        [30.3, 50.6],
        [30.1, 50.6],
        [30.1, 50.4],
      ],
    ],
  },
};

/** One local cloud for all of a file's tests. Set `onCall` on the result to bring faults in. */
export function useCloud(configure) {
  const handle = { calls: [], logs: [], onCall: undefined };
  beforeAll(async () => {
    const onCall = (call) => {
      handle.calls.push(call);
      return handle.onCall?.(call);
    };
    const cloud = await startCloud({
      config: await configure(),
      timeScale: 1 / 4000,
      onCall,
      onLog: (line) => handle.logs.push(line),
    });
    Object.assign(process.env, cloud.environment);
    const location = cloud.template.output('Catalog');
    const send = (MessageBody) =>
      cloud.clients.sqs.send(new SendMessageCommand({ QueueUrl: cloud.template.output('QueueUrl'), MessageBody }));
    Object.assign(handle, cloud, { location, catalog: new S3Storage(location.slice('s3://'.length)), send });
  });
  afterAll(() => handle.close());
  return handle;
}

/** Subscribes to one of the service's topics, and gives a function that takes what has arrived. */
export async function listen({ clients: { sqs, sns }, template }, filterPolicy, topic = 'TopicArn') {
  const QueueName = `listener-${crypto.randomUUID()}`;
  const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName }));
  const Endpoint = `arn:aws:sqs:${template.region}:${ACCOUNT}:${QueueName}`;
  const Attributes = filterPolicy && { FilterPolicy: JSON.stringify(filterPolicy) };
  await sns.send(new SubscribeCommand({ TopicArn: template.output(topic), Protocol: 'sqs', Endpoint, Attributes }));
  return async function take() {
    const { Messages = [] } = await sqs.send(new ReceiveMessageCommand({ QueueUrl, MaxNumberOfMessages: 10 }));
    for (const { ReceiptHandle } of Messages) await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
    return Messages.length === 0
      ? []
      : [...Messages.map(({ Body }) => JSON.parse(JSON.parse(Body).Message)), ...(await take())];
  };
}

/** What a handler may do and has not done. */
export function unusedGrants({ template, functionNamed, calls }, name) {
  // Logs are the runtime's, the two lookups are Lambda's pollers', and an abort needs a failed upload.
  // Leave to list is also what turns a 403 for a missing key into a 404.
  const excused = /^logs:|sqs:GetQueue|AbortMultipartUpload|s3:ListBucket/;
  const used = calls.filter(({ caller }) => caller === name).map(({ action }) => action);
  const granted = template.roleStatements(functionNamed(name).resource.Role).flatMap(({ Action }) => Action);
  expect(
    granted.filter((action) => !excused.test(action)),
    name,
  ).not.toHaveLength(0);
  return granted.filter((action) => !used.includes(action) && !excused.test(action));
}
