import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { withSite } from '@verdigrid/operations/monitor/alert-store';
import { itemAnnouncement, messageAttributes } from '@verdigrid/service/announcement';
import type { Item } from '@verdigrid/stac/catalog/documents';
import { bucket, variable } from './runtime.ts';

const sns = new SNSClient();
/** If an answer is lost, the SDK's own retry would send an alert twice at once. */
const onceOnly = new SNSClient({ maxAttempts: 1 });

export async function announce(item: Item): Promise<void> {
  await sns.send(
    new PublishCommand({ TopicArn: variable('VERDIGRID_TOPIC_ARN'), ...itemAnnouncement(item, bucket()) }),
  );
}

/** People get its text and its link, and programs all of it as JSON. */
export async function sendAlert(found: Alert): Promise<void> {
  const alert = withSite(found, variable('VERDIGRID_SITE_URL'));
  const { rule, zones, product } = alert;
  const text = [alert.text, alert.link].join('\n');
  await onceOnly.send(
    new PublishCommand({
      TopicArn: variable('VERDIGRID_ALERT_TOPIC_ARN'),
      Subject: `verdigrid: ${rule.replace(/[^\w-]/g, '_')}`,
      MessageStructure: 'json',
      Message: JSON.stringify({ default: JSON.stringify(alert), email: text, sms: text }),
      MessageAttributes: messageAttributes({ rule, zones, product }),
    }),
  );
}
