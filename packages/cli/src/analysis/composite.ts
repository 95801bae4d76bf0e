import { unique } from '#core/arrays.ts';
import { UsageError } from '#core/errors.ts';
import type { Period } from '#core/series/periods.ts';
import { requireScenes } from '#stac/analysis/cells.ts';
import type { CompositeRequest } from '#stac/analysis/composite.ts';
import { makeOverview } from '#stac/analysis/overview.ts';
import { attempt, itemIdOf, type Workbench } from '#stac/analysis/workbench.ts';
import { layerOf } from '#stac/catalog/layers.ts';
import type { SceneResult } from '#stac/jobs/result.ts';
import { runTask, tasksOf } from '#stac/monitor/periods.ts';
import { type AnalysisOptions, rangeOf, reportOn } from './on-catalog.ts';

export interface CompositeOptions extends AnalysisOptions, CompositeRequest, Period {
  overview?: number;
  crs?: number;
}

async function* compose(bench: Workbench, options: CompositeOptions): AsyncGenerator<SceneResult> {
  const { product, method, period: length, collections, overview: resolution, crs: epsg, from, to } = options;
  requireScenes(bench.entries, product, collections);
  const tasks = tasksOf(bench, { product, method, period: length, collections }, rangeOf(options));
  if (tasks.length === 0)
    throw new UsageError(`The catalog has no clear ${product} from ${from} to ${to}. Choose other dates.`);

  for (const start of unique(tasks.map(({ period }) => period.from))) {
    const ofPeriod = tasks.filter(({ period }) => period.from === start);
    const [before, results] = [bench.items.length, [] as SceneResult[]];
    for (const task of ofPeriod) {
      results.push(await runTask(bench, task));
      yield* results.slice(-1);
    }
    const cells = bench.items.slice(before).flatMap((item) => layerOf(item, product) ?? []);
    const { period } = ofPeriod[0] ?? {};
    // With a cell missing, the overview would pass a hole off as cloud.
    if (resolution && period && cells.length > 0 && results.every(({ error }) => !error))
      yield await attempt(itemIdOf('overview', period), () => makeOverview(bench, { resolution, epsg }, cells, period));
  }
}

export async function composite(catalog: string, options: CompositeOptions): Promise<void> {
  if (options.crs && !options.overview) throw new UsageError('--crs goes with --overview.');
  await reportOn(catalog, options, (bench) => compose(bench, options));
}
