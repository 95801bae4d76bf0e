import { extent } from '#core/arrays.ts';
import { indexSchema } from '#core/config/monitor.ts';
import { asUsage, UsageError } from '#core/errors.ts';
import { validate } from '#core/input/validate.ts';
import { type AnalysisName, INDEX_SOURCES, PERIODIC_ANALYSES } from '#core/series/definitions.ts';
import { type Period, seasonsIn } from '#core/series/periods.ts';
import { requireScenes } from '#stac/analysis/cells.ts';
import { makeSeason, productFor, type SeasonRequest, totalOf } from '#stac/analysis/seasons.ts';
import { attempt, itemIdOf, type Workbench } from '#stac/analysis/workbench.ts';
import type { SceneResult } from '#stac/jobs/result.ts';
import { runTask, tasksOf } from '#stac/monitor/periods.ts';
import { type AnalysisOptions, rangeOf, reportOn } from './on-catalog.ts';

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

async function* byPeriod(bench: Workbench, options: SeriesOptions): AsyncGenerator<SceneResult> {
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
  for (const product of products) requireScenes(bench.entries, product, collections);
  const tasks = tasksOf(bench, request, rangeOf(options));
  if (tasks.length === 0)
    throw new UsageError(`The catalog has no clear ${products[0]} in those dates. Choose others.`);
  for (const task of tasks) yield await runTask(bench, task);
}

async function* bySeason(
  bench: Workbench,
  options: SeriesOptions,
  analysis: SeasonRequest['analysis'],
): AsyncGenerator<SceneResult> {
  const { product = productFor(bench, analysis), period, method, collections, resolution } = options;
  const total = totalOf(analysis);
  refuseUnused(options, {
    reference: true,
    droughtYear: true,
    method: !period,
    product: Boolean(total) && product !== 'fpar' && product !== total,
  });
  requireScenes(bench.entries, product, collections);
  const request = { analysis, product, period, method, collections, resolution };
  const cells = bench.cells(request);
  const times = cells
    .flatMap(({ bbox }) => bench.scenesOver(request, bbox, rangeOf(options)))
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
      yield await attempt(itemIdOf(cell.id, season), () => makeSeason(bench, request, cell, season));
}

export async function series(catalog: string, options: SeriesOptions): Promise<void> {
  const { analysis } = options;
  const isPeriodic = PERIODIC_ANALYSES.some((name) => name === analysis);
  await reportOn(catalog, options, (bench) =>
    isPeriodic ? byPeriod(bench, options) : bySeason(bench, options, analysis as SeasonRequest['analysis']),
  );
}
