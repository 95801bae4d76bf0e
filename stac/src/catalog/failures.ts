// Each scene that could not be published has a record, with its cause and all that is needed to try it again.
import * as z from 'zod';
import { mapConcurrently } from '#core/async.ts';
import { describeError, InvalidInputError } from '#core/errors.ts';
import { fingerprint } from '#core/fingerprint.ts';
import type { SourceItem } from '#core/sensors/source-item.ts';
import { statedVersion } from '#core/sensors/to-scene.ts';
import { readDocument, writeDocument } from '#core/storage/documents.ts';
import { listAll, type Storage } from '#core/storage/storage.ts';
import { type Delivery, deliverySchema } from '../read/delivery.ts';
import { FORMAT_VERSION, formatVersionSchema } from './documents.ts';
import { FAILED, segmentOf } from './layout.ts';

const RECORDS_AT_ONCE = 16;

const failureSchema = z.object({
  formatVersion: formatVersionSchema,
  id: z.string(),
  /** `invalid` is never tried again by itself, `retrying` will be, and `failed` has used up its attempts. */
  state: z.enum(['invalid', 'retrying', 'failed']),
  error: z.string(),
  time: z.string(),
  delivery: deliverySchema,
});

export type Failure = z.infer<typeof failureSchema>;

export interface Attempt {
  name: string;
  delivery: Delivery;
  /** Once it has been read. */
  item?: SourceItem | undefined;
}

/** By version, so that an old version's success does not hide a new one's failure. */
function itemFailureKey(item: SourceItem): string {
  return `${FAILED}${segmentOf(item.id)}-${fingerprint([item.collection, statedVersion(item)])}.json`;
}

function deliveryFailureKey({ href, item }: Delivery): string {
  return `${FAILED}unread-${fingerprint([href, item])}.json`;
}

export function recordFailure(catalog: Storage, attempt: Attempt, error: unknown, willRetry = false): Promise<void> {
  const { item, delivery } = attempt;
  const failure: Failure = {
    formatVersion: FORMAT_VERSION,
    id: item?.id ?? attempt.name,
    state: error instanceof InvalidInputError ? 'invalid' : willRetry ? 'retrying' : 'failed',
    error: describeError(error),
    time: new Date().toISOString(),
    delivery,
  };
  return writeDocument(catalog, item ? itemFailureKey(item) : deliveryFailureKey(delivery), failure);
}

export function clearFailure(catalog: Storage, { item, delivery }: Attempt): Promise<void> {
  return catalog.delete([deliveryFailureKey(delivery), ...(item ? [itemFailureKey(item)] : [])]);
}

export async function hasFailed(catalog: Storage, item: SourceItem): Promise<boolean> {
  return (await catalog.stat(itemFailureKey(item))) !== undefined;
}

/** Oldest first. */
export async function listFailures(catalog: Storage): Promise<(Failure & { key: string })[]> {
  const records = await mapConcurrently(await listAll(catalog, FAILED), RECORDS_AT_ONCE, async ({ key }) => {
    const failure = await readDocument(catalog, key, failureSchema);
    return failure ? [{ ...failure, key }] : [];
  });
  return records.flat().sort((a, b) => a.time.localeCompare(b.time));
}
