import { DAY_MS } from '@verdigrid/core/days';
import { describeError } from '@verdigrid/core/errors';
import type { Sources } from '@verdigrid/core/storage/sources';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { LoadedConfig } from '@verdigrid/operations/config/load';
import { hasFailed } from '@verdigrid/stac/catalog/failures';
import { type Search, searchPages } from '@verdigrid/stac/read/search-api';
import type { Queue } from './queue.ts';
import { lackingAmong, relevantAmong, sourceSearches } from './wanted.ts';

export interface SweepContext extends Pick<LoadedConfig, 'config' | 'settings'> {
  catalog: Storage;
  reader: Sources;
  queue: Queue;
}

async function sweepSource({ catalog, reader, settings, queue }: SweepContext, search: Search): Promise<number> {
  let queued = 0;
  for await (const { deliveries } of searchPages(reader, search)) {
    const lacking = await lackingAmong(reader, relevantAmong(deliveries, settings), catalog, settings);
    // A scene with a failure record is being retried, or waits for a person.
    const isRecorded = await Promise.all(lacking.map(({ item }) => item && hasFailed(catalog, item)));
    const missed = lacking.filter((_, index) => !isRecorded[index]);
    await queue.send(missed.map(({ delivery }) => delivery));
    queued += missed.length;
  }
  return queued;
}

/** Queues recent scenes that the catalog lacks. One provider's fault does not stop the search of another. */
export async function sweepSources(context: SweepContext, now: Date): Promise<{ queued: number; faults: string[] }> {
  const { sources, service } = context.config;
  const from = new Date(now.getTime() - service.sweepDays * DAY_MS).toISOString();
  const searches = service.sweepDays > 0 ? sourceSearches(sources, context.settings, from, now.toISOString()) : [];
  const outcome = { queued: 0, faults: [] as string[] };
  for (const search of searches) {
    try {
      outcome.queued += await sweepSource(context, search);
    } catch (error) {
      outcome.faults.push(describeError(error));
    }
  }
  return outcome;
}
