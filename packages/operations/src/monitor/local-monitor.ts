// The monitor's work in this process, all at once.
import { asUsage } from '@verdigrid/core/errors';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import type { Monitor } from '../config/monitor.ts';
import type { DataCube } from '../cube/data-cube.ts';
import type { Context } from '../operation.ts';
import type { SceneResult } from '../results.ts';
import { runTask } from '../tasks.ts';
import { keepWater } from '../water/store.ts';
import { dueTasks } from './due.ts';
import { followEntries } from './follow.ts';
import { loadZoneSets, type ZoneSet } from './rules.ts';

const NO_EMAIL = 'Only the service can send email. Until you deploy it, alerts are printed, and kept in the catalog.';

/** One run over a catalog. It keeps the alerts that it tells. */
export class LocalMonitor {
  readonly alerts: Alert[] = [];
  /** Whether the catalog belongs to a service, which then tells the alerts. */
  hasService = false;
  readonly #context: Context;
  readonly #monitor: Monitor;
  #sets: ZoneSet[] = [];

  constructor(context: Context, monitor: Monitor) {
    this.#context = context;
    this.#monitor = monitor;
  }

  /** Composites and series, and then the zones and their rules. `location` is the catalog's. */
  async *follow(cube: DataCube, location: string): AsyncGenerator<SceneResult> {
    const [context, monitor] = [this.#context, this.#monitor];
    this.hasService = await context.belongsToService(location);
    if (this.hasService) context.notice('Alerts are left to the service that owns this catalog.');
    this.#sets = await asUsage(() => loadZoneSets(monitor, context.notice));
    for (const task of dueTasks(cube, monitor, '', new Date().toISOString())) yield await runTask(cube, task);

    const send = async (alert: Alert): Promise<void> => {
      this.alerts.push(alert);
      context.alert(alert);
    };
    const follower = {
      catalog: cube.catalog,
      // A new index, which has what was just made.
      index: new CatalogIndex(cube.catalog, Infinity),
      reasons: monitor.email && !this.hasService ? [NO_EMAIL] : [],
      send: this.hasService ? undefined : send,
    };
    for (const { rule, reasons } of await followEntries(follower, this.#sets, () => true))
      for (const reason of reasons) context.notice(`Rule ${rule}: ${reason}`);
  }

  /** After `follow`. */
  async keepWater({ catalog, entries, settings: { weather } }: DataCube): Promise<void> {
    if (!weather) return;
    for (const set of this.#sets.filter(({ water }) => water)) {
      const { days, warning } = await keepWater({ catalog, entries, weather }, set);
      if (warning) this.#context.notice(`Warning: ${warning}`);
      else if (days === 0)
        this.#context.notice(
          `Warning: the weather gives no evapotranspiration for ${set.name}. "verdigrid water" says why.`,
        );
    }
  }
}
