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
    new PublishCommand({ TopicArn: variable('VERDIGRID_TOPIC_ARN'), ...(await itemAnnouncement(item, bucket())) }),
  );
}

/**
 * The topic gives people the text and the link, and programs the JSON. But SNS sends no attributes with a message that
 * differs by protocol, so that topic cannot be filtered. The feed has the JSON alone, with attributes.
 */
export async function sendAlert(found: Alert): Promise<void> {
  const site = process.env.VERDIGRID_SITE_URL;
  const alert = withSite(found, site ?? '');
  const { rule, zones, product } = alert;
  const bulletin = `${site}/bulletin?${new URLSearchParams({ zones, date: alert.day })}`;
  const text = site ? `${alert.text}\n${alert.link}\n\nThe bulletin: ${bulletin}` : alert.text;
  await onceOnly.send(
    new PublishCommand({
      TopicArn: variable('VERDIGRID_ALERT_FEED_ARN'),
      Message: JSON.stringify(alert),
      MessageAttributes: messageAttributes({ rule, zones, product }),
    }),
  );
  // Last, so that a failure repeats the alert for programs, which know it by its id, and not for people.
  await onceOnly.send(
    new PublishCommand({
      TopicArn: variable('VERDIGRID_ALERT_TOPIC_ARN'),
      Subject: `verdigrid: ${rule.replace(/[^\w-]/g, '_')}`,
      MessageStructure: 'json',
      Message: JSON.stringify({ default: JSON.stringify(alert), email: text, sms: text }),
    }),
  );
}
