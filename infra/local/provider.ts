// Plays the provider: puts a scene's files in its bucket, and announces the item on its topic.

import { readFile } from 'node:fs/promises';
import { PublishCommand } from '@aws-sdk/client-sns';
import { UsageError } from '@verdigrid/core/errors';
import { decodeJson } from '@verdigrid/core/input/text';
import { hrefFileName, isLocal, resolveHref } from '@verdigrid/core/storage/href';
import { S3Storage } from '@verdigrid/core/storage/s3';
import { boxAttributes, messageAttributes } from '@verdigrid/service/announcement';
import { keySegment } from '@verdigrid/stac/catalog/layout';
import type { Cloud } from './cloud.ts';

export interface ProviderItem {
  id: string;
  collection?: string;
  bbox?: number[];
  properties?: object;
  assets: Record<string, { href: string }>;
}

/** Gives the item with its hrefs in the first source's bucket. The process must have the cloud's environment. */
export async function uploadScene({ sources }: Cloud, itemPath: string): Promise<ProviderItem> {
  const [bucket] = sources.flatMap(({ buckets }) => buckets);
  if (!bucket) throw new UsageError('To take local scenes, the config needs a source with a bucket.');
  const item = decodeJson(await readFile(itemPath), itemPath) as ProviderItem;
  const storage = new S3Storage(bucket, `${keySegment(item.id)}/`);
  for (const asset of Object.values(item.assets)) {
    const path = resolveHref(asset.href, itemPath);
    if (!isLocal(path)) continue;
    await storage.write(hrefFileName(path), [await readFile(path)]);
    asset.href = storage.locate(hrefFileName(path));
  }
  return item;
}

/** With the attributes that Earth Search sends. */
export async function announce(
  { sources, template, clients }: Cloud,
  item: ProviderItem,
  message: string = JSON.stringify(item),
): Promise<void> {
  const [topic] = sources.flatMap((source) => source.topic ?? []);
  if (!topic) throw new UsageError('To announce scenes, the config needs a source with a topic.');
  const MessageAttributes = messageAttributes({ collection: item.collection, ...boxAttributes(item.bbox ?? []) });
  await clients.sns.send(
    new PublishCommand({ TopicArn: template.localArn(topic), Message: message, MessageAttributes }),
  );
}
