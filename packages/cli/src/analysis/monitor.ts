import type { Monitor } from '#core/config/monitor.ts';
import { asUsage, UsageError } from '#core/errors.ts';
import type { Workbench } from '#stac/analysis/workbench.ts';
import { CatalogIndex } from '#stac/index/catalog-index.ts';
import type { SceneResult } from '#stac/jobs/result.ts';
import type { Alert } from '#stac/monitor/alerts.ts';
import { type Follower, followEntries, zoneSetsOf } from '#stac/monitor/follow.ts';
import { dueTasks, runTask } from '#stac/monitor/periods.ts';
import { loadSettings } from '../load-settings.ts';
import { serviceOf } from '../service.ts';
import { log, print, printJson } from '../terminal.ts';
import { type AnalysisOptions, reportOn } from './on-catalog.ts';

export async function* keepUp(bench: Workbench, monitor: Monitor, send: Follower['send']): AsyncGenerator<SceneResult> {
  const sets = await asUsage(() => zoneSetsOf(monitor));
  for (const task of dueTasks(bench, monitor, '', new Date().toISOString())) yield await runTask(bench, task);
  const index = new CatalogIndex(bench.catalog, Infinity);
  await followEntries({ catalog: bench.catalog, index, send }, sets, () => true);
}

export async function monitorOnce(location: string, options: AnalysisOptions): Promise<void> {
  const { name, config } = await loadSettings({ config: options.config });
  const { monitor } = config;
  if (!monitor) throw new UsageError(`${name}: monitor: missing. Add the composites, series, zones or alerts to keep.`);
  let raised = 0;
  const show = async (alert: Alert): Promise<void> => {
    raised++;
    if (options.json) printJson({ alert });
    else print(`ALERT      ${alert.text}`);
  };

  await reportOn(location, options, async function* (bench) {
    const hasService = Boolean(await serviceOf(location));
    if (hasService) log('Alerts are left to the service that owns this catalog.');
    for await (const result of keepUp(bench, monitor, hasService ? undefined : show)) {
      // The first years of an archive never have an index, and need not say so at every run.
      if (result.status !== 'skipped' || options.json) yield result;
    }
    if (!hasService && raised === 0 && Object.keys(monitor.alerts).length > 0)
      log("No new alert. An event is told once, and not at all if it ended before its rule's withinDays.");
  });
}
