import { GetBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { withRetries } from '#core/async.ts';
import { parseS3Url } from '#core/storage/href.ts';
import { explainAwsError, s3Client } from '#core/storage/s3-client.ts';
import { INBOX } from '../catalog/layout.ts';
import { Queue } from './queue.ts';

export interface ServiceQueues {
  scenes: Queue;
  deadLetters: Queue;
}

/** A service's bucket leads to its queues, through the inbox's notification. So its address is all that a user needs. */
export async function findService(location: string): Promise<ServiceQueues | undefined> {
  const { bucket, key } = parseS3Url(location);
  if (key.replaceAll('/', '') !== '') return undefined;
  const command = new GetBucketNotificationConfigurationCommand({ Bucket: bucket });
  const { QueueConfigurations = [] } = await withRetries(async () =>
    (await s3Client()).send(command).catch((error) => Promise.reject(explainAwsError(location, error))),
  );
  const inbox = QueueConfigurations.find(({ Filter }) =>
    Filter?.Key?.FilterRules?.some(({ Value }) => Value === INBOX),
  );
  const scenes = inbox?.QueueArn ? await Queue.fromArn(inbox.QueueArn) : undefined;
  const deadLetterArn = (await scenes?.state())?.deadLetterArn;
  return scenes && deadLetterArn ? { scenes, deadLetters: await Queue.fromArn(deadLetterArn) } : undefined;
}
