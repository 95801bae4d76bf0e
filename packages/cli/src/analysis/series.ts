import { extent } from '@verdigrid/core/arrays';
import { asUsage, UsageError } from '@verdigrid/core/errors';
import { validate } from '@verdigrid/core/input/validate';
import { type AnalysisName, INDEX_SOURCES, PERIODIC_ANALYSES } from '@verdigrid/methods/series/definitions';
import { type Period, seasonsIn } from '@verdigrid/methods/series/periods';
import { indexSchema } from '@verdigrid/operations/config/monitor';
import { attempt, type DataCube, derivedItemId } from '@verdigrid/operations/cube/data-cube';
import { requireScenes } from '@verdigrid/operations/cube/grid-tiles';
import { periodTasks, runTask } from '@verdigrid/operations/monitor/periods';
import type { SceneResult } from '@verdigrid/operations/results';
import { makeSeason, productFor, type SeasonRequest, summedProduct } from '@verdigrid/operations/series/seasons';
import { type AnalysisOptions, dateRange, reportOn } from './on-catalog.ts';

export interface SeriesOptions extends AnalysisOptions, Partial<Period>, Partial<Omit<SeasonRequest, 'analysis'>> {
  analysis: AnalysisName;
  reference?: number[];
  droughtYear?: number;
}

function refuseUnused(options: SeriesOptions, flags: Partial<Record<keyof SeriesOptions, boolean>>): void {
  const [flag] =
    Object.entries(flags).find(([name, isUnused]) => isUnused && options[name as keyof SeriesOptions] !== undefined) ??
    [];
  if (flag)
    throw new UsageError(`--${flag.replace('Year', '-year')} does not go with ${options.analysis}. Leave it out.`);
}

async function* byPeriod(cube: DataCube, options: SeriesOptions): AsyncGenerator<SceneResult> {
  const { analysis, period, method, collections, reference, droughtYear } = options;
  if (analysis === 'mcri' && !droughtYear)
    throw new UsageError("mcri needs --drought-year: the region's worst year of drought.");
  const request = await asUsage(() =>
    validate(indexSchema, { analysis, period, method, collections, reference, droughtYear }, ''),
  );
  const products = INDEX_SOURCES[request.analysis];
  refuseUnused(options, {
    resolution: true,
    product: options.product !== products[0],
    droughtYear: analysis !== 'mcri',
    reference: !/^(vci|tci|vhi)$/.test(analysis),
  });
  for (const product of products) requireScenes(cube.entries, product, collections);
  const tasks = periodTasks(cube, request, dateRange(options));
  if (tasks.length === 0)
    throw new UsageError(`The catalog has no clear ${products[0]} in those dates. Choose others.`);
  for (const task of tasks) yield await runTask(cube, task);
}

async function* bySeason(
  cube: DataCube,
  options: SeriesOptions,
  analysis: SeasonRequest['analysis'],
): AsyncGenerator<SceneResult> {
  const { product = productFor(cube, analysis), period, method, collections, resolution } = options;
  const total = summedProduct(analysis);
  refuseUnused(options, {
    reference: true,
    droughtYear: true,
    method: !period,
    product: Boolean(total) && product !== 'fpar' && product !== total,
  });
  requireScenes(cube.entries, product, collections);
  const request = { analysis, product, period, method, collections, resolution };
  const cells = cube.cells(request);
  const times = cells
    .flatMap(({ bbox }) => cube.scenesOver(request, bbox, dateRange(options)))
    .map(({ datetime }) => Date.parse(datetime));
  if (times.length === 0) throw new UsageError(`The catalog has no clear ${product} in those dates. Choose others.`);

  const [first = '', last = ''] = extent(times).map((time) => new Date(time).toISOString().slice(0, 10));
  const { from = first, to = last } = options;
  const seasons =
    analysis === 'trend'
      ? [{ from, to }]
      : seasonsIn({ from, to }).filter((season) => season.to >= first && season.from <= last);
  for (const season of seasons)
    for (const cell of cells)
      yield await attempt(derivedItemId(cell.id, season), () => makeSeason(cube, request, cell, season));
}

export async function series(catalog: string, options: SeriesOptions): Promise<void> {
  const { analysis } = options;
  const isPeriodic = PERIODIC_ANALYSES.some((name) => name === analysis);
  await reportOn(catalog, options, (cube) =>
    isPeriodic ? byPeriod(cube, options) : bySeason(cube, options, analysis as SeasonRequest['analysis']),
  );
}
