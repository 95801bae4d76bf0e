import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { Item } from '#stac/catalog/documents.ts';
import type { Alert } from '#stac/monitor/alerts.ts';
import { announcementOf, attributesOf } from '#stac/service/announcement.ts';
import { bucket, variable } from './runtime.ts';

const sns = new SNSClient();
/** If an answer is lost, the SDK's own retry would send an alert twice at once. */
const onceOnly = new SNSClient({ maxAttempts: 1 });

export async function announce(item: Item): Promise<void> {
  await sns.send(new PublishCommand({ TopicArn: variable('VERDIGRID_TOPIC_ARN'), ...announcementOf(item, bucket()) }));
}

/** People get its sentence, and programs all of it as JSON. */
export async function sendAlert(alert: Alert): Promise<void> {
  const { rule, zones, product, text } = alert;
  await onceOnly.send(
    new PublishCommand({
      TopicArn: variable('VERDIGRID_ALERT_TOPIC_ARN'),
      Subject: `verdigrid: ${rule.replace(/[^\w-]/g, '_')}`,
      MessageStructure: 'json',
      Message: JSON.stringify({ default: JSON.stringify(alert), email: text, sms: text }),
      MessageAttributes: attributesOf({ rule, zones, product }),
    }),
  );
}
