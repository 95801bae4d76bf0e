import { asUsage, UsageError } from '#core/errors.ts';
import { loadZones } from '#core/zones/zones.ts';
import { CatalogIndex } from '#stac/index/catalog-index.ts';
import type { Alert } from '#stac/monitor/alerts.ts';
import { followEntries, zoneSetsOf } from '#stac/monitor/follow.ts';
import { dueTasks, runTask } from '#stac/monitor/periods.ts';
import { loadSettings } from '../load-settings.ts';
import { serviceOf } from '../service.ts';
import { log, print, printJson } from '../terminal.ts';
import { reportOn, type SessionOptions } from './session.ts';

export async function monitorOnce(location: string, options: SessionOptions): Promise<void> {
  const { name, config } = await loadSettings({ config: options.config });
  const { monitor } = config;
  if (!monitor) throw new UsageError(`${name}: monitor: missing. Add the composites, series, zones or alerts to keep.`);
  const sets = await asUsage(() => zoneSetsOf(monitor, loadZones));
  const show = async (alert: Alert): Promise<void> =>
    options.json ? printJson({ alert }) : print(`ALERT      ${alert.text}`);

  await reportOn(location, options, async function* (bench) {
    const hasService = Boolean(await serviceOf(location));
    if (hasService) log('Alerts are left to the service that owns this catalog.');
    for (const task of dueTasks(bench, monitor, '', new Date().toISOString())) {
      const result = await runTask(bench, task);
      // The first years of an archive never have an index, and need not say so at every run.
      if (result.status !== 'skipped' || options.json) yield result;
    }
    await followEntries(
      { catalog: bench.catalog, index: new CatalogIndex(bench.catalog, Infinity), send: hasService ? undefined : show },
      sets,
      () => true,
    );
  });
}
