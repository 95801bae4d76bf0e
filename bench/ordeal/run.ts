// Sends a country's scenes through the local service in no order, under faults and a new account's quota.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { at } from '@verdigrid/core/arrays';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { S3Storage } from '@verdigrid/core/storage/s3';
import type { Storage } from '@verdigrid/core/storage/storage';
import { THROTTLED } from '@verdigrid/functions/contract';
import type { Config } from '@verdigrid/operations/config/config';
import { listFailures } from '@verdigrid/stac/catalog/failures';
import type { Cloud } from '../../infra/local/cloud.ts';
import { announce, type ProviderItem } from '../../infra/local/provider.ts';
import { random } from '../../packages/cli/src/demo/noise.ts';
import { monitor, retry, run } from '../../packages/cli/src/library.ts';
import { type Announced, type Country, makeCountry, monitoredConfig } from './country.ts';
import { SEED } from './faults.ts';

const BUCKET = 'scenes';
/** Stands for the six hours between two sweeps. */
const SWEEP_EVERY_MS = 20_000;
const RETRY_MS = 100;
/** Lambda tries three times, and the schedule comes again: ten of its turns. */
const SCHEDULED_ATTEMPTS = 30;

export const POISON = ['{"type": "Feature"', '[]', '42', '{"type": "Feature", "id": 7}', 's3://elsewhere/item.json'];

/** Four scenes and four jobs at once leave two Lambdas of the ten for all the steps. */
export function ordealConfig(folder: string): Config {
  const topic = 'arn:aws:sns:us-west-2:111111111111:provider';
  return {
    ...monitoredConfig(folder),
    sources: [{ topic, topicHasAttributes: true, buckets: [BUCKET] }],
    service: { concurrency: 4 },
  };
}

function located(item: ProviderItem, store: Storage): ProviderItem {
  const assets = Object.entries(item.assets).map(([band, { href }]) => [band, { href: store.locate(href) }]);
  return { ...item, assets: Object.fromEntries(assets) };
}

/** Puts its files in the provider's bucket, and in `folder` for the clean run. */
export function prepareCountry(folder: string, country: Country): Promise<Announced[]> {
  return makeCountry([new S3Storage(BUCKET), new FolderStorage(folder)], country);
}

/** A quarter come twice, and some duplicates stay side by side, so that they run at the same time. */
export async function announceAll(cloud: Cloud, scenes: readonly Announced[]): Promise<void> {
  const items = scenes.map(({ item }) => located(item, new S3Storage(BUCKET)));
  const messages = [...items, ...items.filter((_, n) => random(n, 1, SEED) < 0.25), ...POISON]
    .map((message, n) => ({ message, place: random(n, 2, SEED) }))
    .flatMap((entry, n) => (n % 25 === 0 && typeof entry.message !== 'string' ? [entry, entry] : [entry]))
    .sort((a, b) => a.place - b.place);
  for (const { message } of messages)
    await (typeof message === 'string' ? announce(cloud, at(items, 0), message) : announce(cloud, message));
}

/** Lets the service work, with its sweeps and a review, until all is done. Gives how many of the monitor's jobs had to be sent again. */
export async function workOff(cloud: Cloud, catalog: Storage): Promise<number> {
  // As Lambda does with a scheduled event. Being throttled is no attempt.
  const insist = async (name: string, attempts = SCHEDULED_ATTEMPTS): Promise<void> => {
    try {
      await cloud.functionNamed(name).invoke({});
    } catch (error) {
      const left = (error as Error).name === THROTTLED ? attempts : attempts - 1;
      if (left === 0) throw error;
      await sleep(RETRY_MS);
      await insist(name, left);
    }
  };
  const drain = async (): Promise<void> => {
    const drained = cloud.drained().then(() => true);
    while (!(await Promise.race([drained, sleep(SWEEP_EVERY_MS, false, { ref: false })]))) await insist('sweep');
  };
  await drain();
  await insist('monitor');
  await drain();
  const id = (await listFailures(catalog)).flatMap((failure) => (failure.queue === 'monitor' ? failure.id : []));
  if (id.length > 0) await retry({ catalog: catalog.locate(''), id });
  await drain();
  return id.length;
}

/** The scenes that should be published, in their order, through the commands. */
export async function runCleanly(folder: string, scenes: readonly Announced[]): Promise<Storage> {
  const [out, config] = [join(folder, 'clean'), monitoredConfig(folder)];
  const inputs = scenes
    .flatMap(({ item, fate }) => (fate === 'published' ? located(item, new FolderStorage(folder)) : []))
    .reverse();
  await run({ inputs, out, config, threads: 1 });
  await monitor({ catalog: out, config, threads: 1 });
  return new FolderStorage(out);
}
