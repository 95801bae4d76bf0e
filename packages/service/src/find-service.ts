import { GetBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { withRetries } from '@verdigrid/core/async';
import { parseS3Url } from '@verdigrid/core/storage/href';
import { explainAwsError, s3Client } from '@verdigrid/core/storage/s3-client';
import { INBOX } from '@verdigrid/stac/catalog/layout';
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
