import type * as z from 'zod';
import { backOff } from '../async.ts';
import { ignoreNotFound, UnavailableError } from '../errors.ts';
import { decodeJson } from '../input/text.ts';
import { validate } from '../input/validate.ts';
import { LIMITS } from '../limits.ts';
import type { Storage } from './storage.ts';

const MAX_UPDATE_ATTEMPTS = 40;

function serialise(document: unknown): Uint8Array {
  return Buffer.from(`${JSON.stringify(document)}\n`);
}

export function writeDocument(storage: Storage, key: string, document: unknown): Promise<void> {
  return storage.write(key, [serialise(document)]);
}

async function readVersioned<T>(
  storage: Storage,
  key: string,
  schema: z.ZodType<T>,
): Promise<{ document?: T; version?: string | undefined }> {
  const found = await storage.read(key, { limit: LIMITS.collectionBytes }).catch(ignoreNotFound);
  if (!found) return {};
  const name = storage.locate(key);
  const document = decodeJson(found.bytes, name);
  validate(schema, document, name);
  // The schema only vouches for the document. As stored, it keeps its order and any fields that users added.
  return { document: document as T, version: found.version };
}

export async function readDocument<T>(storage: Storage, key: string, schema: z.ZodType<T>): Promise<T | undefined> {
  return (await readVersioned(storage, key, schema)).document;
}

/**
 * Changes a document without losing anyone else's change: if another writer gets in first, `change`
 * runs again on their result. It returns its argument to leave the document as it is.
 */
export async function updateDocument<T>(
  storage: Storage,
  key: string,
  schema: z.ZodType<T>,
  change: (current: T | undefined) => T | Promise<T>,
): Promise<T> {
  for (let attempt = 0; attempt < MAX_UPDATE_ATTEMPTS; attempt++) {
    const { document, version } = await readVersioned(storage, key, schema);
    const changed = await change(document);
    if (changed === document || (await storage.writeIf(key, serialise(changed), version))) return changed;
    await backOff(attempt, 10, 1000);
  }
  throw new UnavailableError(`${storage.locate(key)} kept changing under other writers. Run the scene again.`);
}
