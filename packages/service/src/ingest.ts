// What becomes of one message: dropped, found done, run, or recorded as failed.

import { InvalidInputError, UnavailableError } from '@verdigrid/core/errors';
import { readScene } from '@verdigrid/core/sensors/read-scene';
import type { Settings } from '@verdigrid/core/settings';
import type { Reader, Storage } from '@verdigrid/core/storage/storage';
import type { Source } from '@verdigrid/operations/config/sources';
import type { SceneResult } from '@verdigrid/operations/results';
import { assessScene, failedResult, skippedResult } from '@verdigrid/operations/scenes/job';
import { irrelevance } from '@verdigrid/operations/scenes/relevance';
import { type Attempt, clearFailure, recordFailure } from '@verdigrid/stac/catalog/failures';
import { type Delivery, deliveryName, type Entry, readEntries } from '@verdigrid/stac/read/delivery';
import { parseItem } from '@verdigrid/stac/read/item';
import { deliveriesIn } from './messages.ts';

/** Enough to see what an unreadable message was. */
const KEPT_CHARACTERS = 10_000;

export interface IngestContext {
  catalog: Storage;
  reader: Reader;
  settings: Settings;
  sources: readonly Source[];
  /** After this one, the message goes to the dead-letter queue. */
  isLastAttempt: boolean;
  enqueue(deliveries: readonly Delivery[]): Promise<void>;
  /** Plans, computes and publishes a scene whose item is in hand. */
  runScene(delivery: Delivery, id: string): Promise<SceneResult>;
}

async function runEntry(context: IngestContext, entry: Entry, attempt: Attempt): Promise<SceneResult> {
  const { catalog, settings } = context;
  const delivery = await entry.fetch();
  const item = parseItem(delivery, entry.name);
  attempt.item = item;
  const reason = irrelevance(item, settings);
  if (reason) return skippedResult(item.id, reason);
  const assessment = await assessScene(catalog, await readScene(context.reader, item, settings), settings);
  if ('status' in assessment) return assessment;
  // A handler that times out or is killed can write nothing afterwards.
  if (context.isLastAttempt)
    await recordFailure(catalog, attempt, new UnavailableError('Its last attempt did not finish.'));
  return context.runScene(delivery, item.id);
}

/** Invalid input ends here, with a record. Any other fault is thrown on, so that the message comes back. */
async function settleFailure(context: IngestContext, attempt: Attempt, error: unknown): Promise<SceneResult> {
  await recordFailure(context.catalog, attempt, error, !context.isLastAttempt);
  if (error instanceof InvalidInputError) return failedResult(attempt.item?.id ?? attempt.name, error);
  throw error;
}

async function ingestEntry(context: IngestContext, entry: Entry): Promise<SceneResult> {
  const attempt: Attempt = { name: entry.name, delivery: entry.delivery };
  try {
    const result = await runEntry(context, entry, attempt);
    await clearFailure(context.catalog, attempt);
    return result;
  } catch (error) {
    return settleFailure(context, attempt, error);
  }
}

/** One invocation has time for one scene. The scenes of a file or a catalog each get a message of their own. */
async function ingestDelivery(context: IngestContext, delivery: Delivery): Promise<SceneResult[]> {
  const results: SceneResult[] = [];
  const parts: Delivery[] = [];
  for await (const entry of readEntries(context.reader, delivery)) {
    const isUnreadableLine = entry.delivery.item === undefined && entry.delivery.href === delivery.href;
    if (entry.delivery === delivery || isUnreadableLine) results.push(await ingestEntry(context, entry));
    else parts.push(entry.delivery);
  }
  await context.enqueue(parts);
  if (results.length === 0) await clearFailure(context.catalog, { name: deliveryName(delivery), delivery });
  return results;
}

export async function ingestMessage(context: IngestContext, body: string): Promise<SceneResult[]> {
  let deliveries: Delivery[];
  try {
    deliveries = deliveriesIn(body, context.sources);
  } catch (error) {
    return [
      await settleFailure(
        context,
        { name: 'an unreadable message', delivery: { item: body.slice(0, KEPT_CHARACTERS) } },
        error,
      ),
    ];
  }
  const results: SceneResult[] = [];
  for (const delivery of deliveries) results.push(...(await ingestDelivery(context, delivery)));
  return results;
}
