import { unique } from '@verdigrid/core/arrays';
import { UsageError } from '@verdigrid/core/errors';
import type { Period } from '@verdigrid/methods/series/periods';
import type { CompositeRequest } from '@verdigrid/operations/composites/composite';
import { makeMosaic } from '@verdigrid/operations/composites/mosaic';
import { attempt, type DataCube, derivedItemId } from '@verdigrid/operations/cube/data-cube';
import { requireScenes } from '@verdigrid/operations/cube/grid-tiles';
import { periodTasks, runTask } from '@verdigrid/operations/monitor/periods';
import type { SceneResult } from '@verdigrid/operations/results';
import { publishedProduct } from '@verdigrid/stac/catalog/published-product';
import { type AnalysisOptions, dateRange, reportOn } from './on-catalog.ts';

export interface CompositeOptions extends AnalysisOptions, CompositeRequest, Period {
  overview?: number;
  crs?: number;
}

async function* compose(cube: DataCube, options: CompositeOptions): AsyncGenerator<SceneResult> {
  const { product, method, period: length, collections, overview: resolution, crs: epsg, from, to } = options;
  requireScenes(cube.entries, product, collections);
  const tasks = periodTasks(cube, { product, method, period: length, collections }, dateRange(options));
  if (tasks.length === 0)
    throw new UsageError(`The catalog has no clear ${product} from ${from} to ${to}. Choose other dates.`);

  for (const start of unique(tasks.map(({ period }) => period.from))) {
    const ofPeriod = tasks.filter(({ period }) => period.from === start);
    const [before, results] = [cube.items.length, [] as SceneResult[]];
    for (const task of ofPeriod) {
      results.push(await runTask(cube, task));
      yield* results.slice(-1);
    }
    const cells = cube.items.slice(before).flatMap((item) => publishedProduct(item, product) ?? []);
    const { period } = ofPeriod[0] ?? {};
    // With a cell missing, the overview would pass a hole off as cloud.
    if (resolution && period && cells.length > 0 && results.every(({ error }) => !error))
      yield await attempt(derivedItemId('overview', period), () =>
        makeMosaic(cube, { resolution, epsg }, cells, period),
      );
  }
}

export async function composite(catalog: string, options: CompositeOptions): Promise<void> {
  if (options.crs && !options.overview) throw new UsageError('--crs goes with --overview.');
  await reportOn(catalog, options, (cube) => compose(cube, options));
}
