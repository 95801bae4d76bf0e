import { asUsage, UsageError } from '@verdigrid/core/errors';
import type { Period } from '@verdigrid/methods/series/periods';
import { type DataCube, openDataCube } from '@verdigrid/operations/cube/data-cube';
import type { SceneResult } from '@verdigrid/operations/results';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { loadSettings } from '../load-settings.ts';
import type { SettingsOptions } from '../options.ts';
import { reportWork, type WorkOptions } from '../report-work.ts';

export interface AnalysisOptions extends Omit<SettingsOptions, 'products'>, Omit<WorkOptions, 'out'> {}

/** An end that is not given is open. */
export function dateRange({ from, to }: Partial<Period>): Period | undefined {
  if (from && to && from > to) throw new UsageError('--from is after --to. Exchange them.');
  return from || to ? { from: from ?? '1970-01-01', to: to ?? '9000-01-01' } : undefined;
}

/** As `reportWork`, for work on what a catalog has already. */
export async function reportOn(
  out: string,
  options: AnalysisOptions,
  work: (cube: DataCube) => AsyncIterable<SceneResult>,
): Promise<void> {
  const { config, aoi, bbox } = options;
  const { settings, sources } = await loadSettings({ config, aoi, bbox });
  await asUsage(() => openExistingCatalog(out));
  await reportWork({ ...options, out, sources }, 'result', async function* (pipeline) {
    yield* work(await openDataCube(pipeline, settings));
  });
}
