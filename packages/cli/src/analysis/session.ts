import { asUsage, UsageError } from '#core/errors.ts';
import type { Period } from '#core/series/periods.ts';
import { type Workbench, withWorkbench } from '#stac/analysis/workbench.ts';
import { openExistingCatalog } from '#stac/jobs/open-catalog.ts';
import type { SceneResult } from '#stac/jobs/result.ts';
import { loadSettings } from '../load-settings.ts';
import type { SettingsOptions } from '../options.ts';
import type { WorkOptions } from '../rasters/work.ts';
import { reportRun, reportScene } from '../report.ts';
import { showProgress } from '../terminal.ts';

export interface SessionOptions extends Omit<SettingsOptions, 'products'>, Omit<WorkOptions, 'out'> {}

/** An end that is not given is open. */
export function rangeOf({ from, to }: Partial<Period>): Period | undefined {
  if (from && to && from > to) throw new UsageError('--from is after --to. Exchange them.');
  return from || to ? { from: from ?? '1970-01-01', to: to ?? '9000-01-01' } : undefined;
}

/** Prints each result that `work` gives on a catalog, and then the summary. */
export async function reportOn(
  out: string,
  options: SessionOptions,
  work: (bench: Workbench) => AsyncIterable<SceneResult>,
): Promise<SceneResult[]> {
  const { config, aoi, bbox, threads, force, json = false } = options;
  const { settings, sources } = await loadSettings({ config, aoi, bbox });
  await asUsage(() => openExistingCatalog(out));
  const results = await withWorkbench(
    { out, sources, settings, threads, force, onProgress: showProgress },
    async (bench) => {
      const all: SceneResult[] = [];
      for await (const result of work(bench)) {
        all.push(result);
        reportScene(result, json);
      }
      return all;
    },
  );
  reportRun(results, out, 'result');
  return results;
}
