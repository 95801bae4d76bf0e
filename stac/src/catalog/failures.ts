// Each scene that could not be published has a record, with its cause and all that is needed to try it again.
import { mapConcurrently } from '@verdigrid/core/async';
import { describeError, InvalidInputError } from '@verdigrid/core/errors';
import { fingerprint } from '@verdigrid/core/fingerprint';
import type { SourceItem } from '@verdigrid/core/sensors/source-item';
import { statedVersion } from '@verdigrid/core/sensors/to-scene';
import { readDocument, writeDocument } from '@verdigrid/core/storage/documents';
import { listAll, type Storage } from '@verdigrid/core/storage/storage';
import * as z from 'zod';
import { type Delivery, deliverySchema } from '../read/delivery.ts';
import { FORMAT_VERSION, formatVersionSchema } from './documents.ts';
import { FAILED, keySegment } from './layout.ts';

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
  return `${FAILED}${keySegment(item.id)}-${fingerprint([item.collection, statedVersion(item)])}.json`;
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
