import { at, groupBy } from '@verdigrid/core/arrays';
import { UsageError } from '@verdigrid/core/errors';
import { briefList } from '@verdigrid/core/plural';
import { publishedProduct } from '@verdigrid/stac/catalog/published-product';
import { catalogProductId } from '@verdigrid/stac/index/entries';
import * as z from 'zod';
import { makeMosaic } from '../composites/mosaic.ts';
import { attempt, type DataCube, derivedItemId } from '../cube/data-cube.ts';
import { requireScenes } from '../cube/grid-tiles.ts';
import { collectFromCube } from '../cube/on-catalog.ts';
import { defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { catalogArgument, REQUIRED_DATES, WORK_OPTIONS } from '../options/shared.ts';
import { dateRange, epsg, metres } from '../options/values.ts';
import { compositeRequestSchema } from '../requests.ts';
import type { SceneResult } from '../results.ts';
import { skippedResult } from '../scenes/job.ts';
import { listTasks, runTask } from '../tasks.ts';

const optionsSchema = z.strictObject({
  catalog: catalogArgument,
  ...compositeRequestSchema.pick({ product: true }).shape,
  ...REQUIRED_DATES,
  ...compositeRequestSchema.omit({ product: true }).shape,
  overview: flag(metres.optional(), 'metres', 'also make one mosaic of the whole area, with pixels this size'),
  crs: flag(epsg.optional(), 'EPSG:code', 'of that mosaic (default: that of most grid tiles)'),
  ...WORK_OPTIONS,
});

async function* compose(cube: DataCube, options: z.output<typeof optionsSchema>): AsyncGenerator<SceneResult> {
  const { method, period: length, collections, overview: resolution, crs, from, to } = options;
  const product = catalogProductId(cube.entries, options.product);
  requireScenes(cube.entries, product, collections);
  const tasks = listTasks(cube, { product, method, period: length, collections }, dateRange(options));
  if (tasks.length === 0)
    throw new UsageError(`The catalog has no clear ${product} from ${from} to ${to}. Choose other dates.`);
  for (const ofPeriod of groupBy(tasks, ({ period }) => period.from).values()) {
    const before = cube.items.length;
    const missing: string[] = [];
    for (const task of ofPeriod) {
      const result = await runTask(cube, task);
      if (result.status === 'failed' || result.status === 'skipped') missing.push(task.cell);
      yield result;
    }
    const tiles = cube.items.slice(before).flatMap((item) => publishedProduct(item, product) ?? []);
    const { period } = at(ofPeriod, 0);
    if (!resolution || tiles.length === 0) continue;
    const id = derivedItemId('overview', period);
    // With a grid tile missing, the mosaic would pass a hole off as cloud.
    yield missing.length > 0
      ? skippedResult(id, `it lacks the composite of ${briefList(missing)}`)
      : await attempt(id, () => makeMosaic(cube, { resolution, epsg: crs }, tiles, period));
  }
}

export default defineOperation({
  name: 'composite',
  summary: "combine a product's clear observations, for each grid tile of the territory",
  options: optionsSchema,
  resultNoun: 'result',
  async perform(options, context): Promise<SceneResult[]> {
    if (options.crs && !options.overview) throw new UsageError('--crs goes with --overview.');
    return collectFromCube(context, options, (cube) => compose(cube, options));
  },
});
