import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { buildApp } from 'fauxqs';
import { SortedStore, type Stores } from './s3-store.ts';

/** S3, SQS and SNS. */
export function buildEmulator(region = 'us-east-1'): ReturnType<typeof buildApp> {
  // It makes the stores that it is not given.
  const stores = { s3Store: new SortedStore() } as unknown as Stores;
  const emulator = buildApp({ logger: false, defaultRegion: region, stores });
  // Its own parser stops at 11 MiB, and S3 takes 5 GB.
  emulator.addContentTypeParser(/^(?!application\/x-(amz-json|www-form))/, async (_: unknown, body: Readable) =>
    buffer(body),
  );
  return emulator;
}
