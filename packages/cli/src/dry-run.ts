import type { Sources } from '#core/storage/sources.ts';
import type { Storage } from '#core/storage/storage.ts';
import type { Backfill } from '#stac/search/backfill.ts';
import { searchPages } from '#stac/search/search-api.ts';
import { lackingAmong, relevantAmong } from '#stac/search/wanted.ts';
import { count, print, printJson } from './terminal.ts';

/** Writes nothing. Given a catalog, it leaves out the scenes that are already there. */
export async function showDryRun(
  { sources, searches, settings }: Pick<Backfill, 'searches' | 'settings'> & { sources: Sources },
  catalog: Storage | undefined,
  asJson: boolean,
): Promise<void> {
  const tally = { found: 0, relevant: 0, scenes: 0 };
  for (const search of searches) {
    for await (const { deliveries } of searchPages(sources, search)) {
      const relevant = relevantAmong(deliveries, settings);
      const lacking = catalog ? await lackingAmong(relevant, catalog, settings) : relevant;
      tally.found += deliveries.length;
      tally.relevant += relevant.length;
      tally.scenes += lacking.length;
    }
  }
  if (asJson) return printJson(tally);
  print(
    `Found ${count(tally.found, 'scene')}: ${tally.relevant} in the area and under the cloud limit, ${tally.scenes} still to do.`,
  );
}
