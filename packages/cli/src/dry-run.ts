import type { Sources } from '@verdigrid/core/storage/sources';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Backfill } from '@verdigrid/service/backfill/pages';
import { estimateItem } from '@verdigrid/service/cost-model';
import { lackingAmong, relevantAmong } from '@verdigrid/service/wanted';
import { searchPages } from '@verdigrid/stac/read/search-api';
import { count, dollars, print, printJson } from './terminal.ts';

/** Writes nothing. Given a catalog, it leaves out the scenes that are already there. */
export async function showDryRun(
  {
    sources,
    searches,
    settings,
    memoryMb,
  }: Pick<Backfill, 'searches' | 'settings'> & { sources: Sources; memoryMb: number },
  catalog: Storage | undefined,
  asJson: boolean,
): Promise<void> {
  const tally = { found: 0, relevant: 0, scenes: 0 };
  const cost = { processing: 0, storageMonthly: 0, gigabytes: 0 };
  for (const search of searches) {
    for await (const { deliveries } of searchPages(sources, search)) {
      const relevant = relevantAmong(deliveries, settings);
      const lacking = catalog ? await lackingAmong(relevant, catalog, settings) : relevant;
      tally.found += deliveries.length;
      tally.relevant += relevant.length;
      tally.scenes += lacking.length;
      for (const estimate of lacking.flatMap(({ item }) => (item ? estimateItem(item, settings, memoryMb) : []))) {
        for (const key of ['processing', 'storageMonthly', 'gigabytes'] as const) cost[key] += estimate[key];
      }
    }
  }
  if (asJson) return printJson({ ...tally, estimate: cost });
  print(
    `Found ${count(tally.found, 'scene')}: ${tally.relevant} in the area and under the cloud limit, ${tally.scenes} still to do.`,
  );
  print(
    `Estimate for the service: ${dollars(cost.processing)} to process them, and ${dollars(cost.storageMonthly)} a month to store ${cost.gigabytes.toFixed(1)} GB.`,
  );
}
