import { asUsage, UsageError } from '@verdigrid/core/errors';
import type { Monitor } from '@verdigrid/operations/config/monitor';
import type { DataCube } from '@verdigrid/operations/cube/data-cube';
import type { Alert } from '@verdigrid/operations/monitor/alerts';
import { type Follower, followEntries, loadZoneSets } from '@verdigrid/operations/monitor/follow';
import { dueTasks, runTask } from '@verdigrid/operations/monitor/periods';
import type { SceneResult } from '@verdigrid/operations/results';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import { loadSettings } from '../load-settings.ts';
import { findOwningService } from '../service.ts';
import { log, print, printJson } from '../terminal.ts';
import { type AnalysisOptions, reportOn } from './on-catalog.ts';

export async function* keepUp(cube: DataCube, monitor: Monitor, send: Follower['send']): AsyncGenerator<SceneResult> {
  const sets = await asUsage(() => loadZoneSets(monitor));
  for (const task of dueTasks(cube, monitor, '', new Date().toISOString())) yield await runTask(cube, task);
  const index = new CatalogIndex(cube.catalog, Infinity);
  await followEntries({ catalog: cube.catalog, index, send }, sets, () => true);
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

  await reportOn(location, options, async function* (cube) {
    const hasService = Boolean(await findOwningService(location));
    if (hasService) log('Alerts are left to the service that owns this catalog.');
    for await (const result of keepUp(cube, monitor, hasService ? undefined : show)) {
      // The first years of an archive never have an index, and need not say so at every run.
      if (result.status !== 'skipped' || options.json) yield result;
    }
    if (!hasService && raised === 0 && Object.keys(monitor.alerts).length > 0)
      log("No new alert. An event is told once, and not at all if it ended before its rule's withinDays.");
  });
}
