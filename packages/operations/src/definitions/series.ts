import { at } from '@verdigrid/core/arrays';
import { UsageError } from '@verdigrid/core/errors';
import { analysisNeeds } from '@verdigrid/methods/series/analyses';
import { catalogProductId } from '@verdigrid/stac/index/entries';
import * as z from 'zod';
import type { DataCube } from '../cube/data-cube.ts';
import { requireScenes } from '../cube/grid-tiles.ts';
import { collectFromCube } from '../cube/on-catalog.ts';
import { defineOperation } from '../operation.ts';
import { flagName } from '../options/describe.ts';
import { catalogArgument, configOption, WORK_OPTIONS } from '../options/shared.ts';
import { dateRange } from '../options/values.ts';
import { idleOptions, type SeriesRequest, seriesRequestSchema } from '../requests.ts';
import type { SceneResult } from '../results.ts';
import { listTasks, runTask, sourcesIn } from '../tasks.ts';

async function* analyse(cube: DataCube, asked: SeriesRequest): AsyncGenerator<SceneResult> {
  const request = { ...asked, product: asked.product && catalogProductId(cube.entries, asked.product) };
  const { analysis, droughtYear, collections } = request;
  if (analysisNeeds(analysis).droughtYear && !droughtYear)
    throw new UsageError(`${analysis} needs --drought-year: the region's worst year of drought.`);
  const [idle] = idleOptions(request);
  if (idle) throw new UsageError(`${flagName(idle)} does not go with ${analysis}. Leave it out.`);

  const sources = sourcesIn(cube, request);
  for (const { product } of sources) requireScenes(cube.entries, product, collections);
  const tasks = listTasks(cube, request, dateRange(request));
  if (tasks.length === 0)
    throw new UsageError(`The catalog has no clear ${at(sources, 0).product} in those dates. Choose others.`);
  for (const task of tasks) yield await runTask(cube, task);
}

export default defineOperation({
  name: 'series',
  summary: 'drought indices, phenology, trends and season totals',
  options: z.strictObject({
    catalog: catalogArgument,
    ...seriesRequestSchema.shape,
    config: configOption('parameters and weather'),
    ...WORK_OPTIONS,
  }),
  resultNoun: 'result',
  perform({ catalog, config, threads, force, ...request }, context): Promise<SceneResult[]> {
    return collectFromCube(context, { catalog, config, threads, force }, (cube) => analyse(cube, request));
  },
});
