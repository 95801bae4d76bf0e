import { mapConcurrently } from '#core/async.ts';
import type { Settings } from '#core/config/settings.ts';
import type { Source } from '#core/config/sources.ts';
import { InvalidInputError } from '#core/errors.ts';
import type { SourceItem } from '#core/sensors/source-item.ts';
import { toScene } from '#core/sensors/to-scene.ts';
import type { Storage } from '#core/storage/storage.ts';
import { assessScene } from '../jobs/job.ts';
import { irrelevance } from '../jobs/relevance.ts';
import { type Delivery, nameOf } from '../read/delivery.ts';
import { parseItem } from '../read/item.ts';
import type { Search } from './search-api.ts';

const SCENES_AT_ONCE = 8;

export interface Found {
  delivery: Delivery;
  /** Absent if it is invalid. Such a scene is passed on all the same, so that its fault is recorded. */
  item: SourceItem | undefined;
}

function ignoreInvalid(error: unknown): undefined {
  if (error instanceof InvalidInputError) return undefined;
  throw error;
}

export function searchesOf(sources: readonly Source[], { area }: Settings, from: string, to: string): Search[] {
  return sources.flatMap(({ api, collections }) => (api ? [{ api, collections, area, from, to }] : []));
}

/** Those in the area and under the cloud limit. */
export function relevantAmong(deliveries: readonly Delivery[], settings: Settings): Found[] {
  return deliveries.flatMap((delivery): Found[] => {
    try {
      const item = parseItem(delivery, nameOf(delivery));
      return irrelevance(item, settings) ? [] : [{ delivery, item }];
    } catch (error) {
      return [{ delivery, item: ignoreInvalid(error) }];
    }
  });
}

/** Those that are not yet published with these settings. */
export async function lackingAmong(found: readonly Found[], catalog: Storage, settings: Settings): Promise<Found[]> {
  const isSettled = async (item: SourceItem): Promise<boolean> =>
    'status' in (await assessScene(catalog, toScene(item, settings), settings));
  const settled = await mapConcurrently(
    found,
    SCENES_AT_ONCE,
    async ({ item }) => item && isSettled(item).catch(ignoreInvalid),
  );
  return found.filter((_, index) => !settled[index]);
}
