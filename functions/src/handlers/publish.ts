import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { Item } from '#stac/catalog/documents.ts';
import { publishJob } from '#stac/jobs/job.ts';
import { announcementOf } from '#stac/service/announcement.ts';
import { bucket, variable } from '../runtime.ts';
import { load, step } from '../scene-run.ts';

const sns = new SNSClient();

async function announce(item: Item): Promise<void> {
  await sns.send(new PublishCommand({ TopicArn: variable('VERDIGRID_TOPIC_ARN'), ...announcementOf(item, bucket()) }));
}

export const handler = step(async (_, scratch) => {
  const job = await load(scratch, 'job');
  const made = await Promise.all((job.plan?.recipes ?? []).map((_, index) => load(scratch, `made-${index}`)));
  return { result: await publishJob(bucket(), job, made, announce) };
});
