// The drought indices of one grid tile and period. Each makes the composites that it needs, if they are not there.
import { at, unique } from '@verdigrid/core/arrays';
import { localDay } from '@verdigrid/core/days';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { ANALYSES, type AnalysisName, analysisNeeds } from '@verdigrid/methods/series/analyses';
import type { PeriodInput, PeriodicAnalysis } from '@verdigrid/methods/series/analysis';
import { inYear, type Period, periodAround, startYear } from '@verdigrid/methods/series/periods';
import { mixtureWarnings } from '@verdigrid/stac/catalog/provenance';
import { type PublishedProduct, publishedProduct } from '@verdigrid/stac/catalog/published-product';
import { makeComposite, periodsOver } from '../composites/composite.ts';
import { type DataCube, type DerivedItem, derivedItemId, ifPossible, TooLittleDataError } from '../cube/data-cube.ts';
import type { GridTile } from '../cube/grid-tiles.ts';
import type { StackOrder } from '../cube/stack-order.ts';
import {
  type CompositeRequest,
  compositeFor,
  type IndexRequest,
  requestSources,
  seriesCollection,
  withPeriod,
} from '../requests.ts';
import { coverageStacks } from './coverage.ts';
import { makeReference, type Reference } from './reference.ts';

interface IndexTask {
  cube: DataCube;
  request: IndexRequest;
  gridTile: GridTile;
  period: Period;
}

async function required(making: Promise<DerivedItem>, product: string): Promise<PublishedProduct[][]> {
  return [[publishedProduct((await making).item, product) ?? []].flat()];
}

/** Another product may have other grid tiles, as Landsat's temperature has beside Sentinel-2's ndvi. */
async function fromOwnGridTiles(
  task: IndexTask,
  source: string,
  product: string,
  make: (gridTile: GridTile) => Promise<DerivedItem>,
): Promise<PublishedProduct[][]> {
  const { cube, request, gridTile, period } = task;
  const near = cube.gridTiles(compositeFor(request, source)).filter(({ bbox }) => boxesOverlap(bbox, gridTile.bbox));
  const own = near.filter(({ id }) => id === gridTile.id);
  const layers: PublishedProduct[] = [];
  for (const other of own.length > 0 ? own : near) layers.push(...(await ifPossible(make(other), product)));
  if (layers.length === 0) throw new TooLittleDataError(`there is no ${product} from ${period.from} to ${period.to}`);
  return [layers];
}

/** The same period in each of the reference years that saw it. */
function referencePeriods({ cube, request, gridTile, period }: IndexTask, composite: CompositeRequest): Period[] {
  const { product } = composite;
  const [first, last] = request.reference ?? [0, startYear(period) - 1];
  const seen = cube.once(['periods', composite, gridTile.id], () => periodsOver(cube, composite, gridTile, undefined));
  const earlier = seen.filter(
    (other) => other.from.slice(4) === period.from.slice(4) && startYear(other) >= first && startYear(other) <= last,
  );
  const needed = Number(at(cube.settings.analyses[request.analysis], 0).parameters?.least_years);
  if (earlier.length < needed) {
    const years = unique(earlier.map(startYear)).join(', ') || 'none';
    throw new TooLittleDataError(
      `it needs ${product} of this part of the year in ${needed} reference years, and has ${years}`,
    );
  }
  return earlier;
}

async function readReference(
  { cube, gridTile }: IndexTask,
  composite: CompositeRequest,
  periods: Period[],
): Promise<Reference> {
  const composites = [];
  for (const period of periods)
    for (const layer of await ifPossible(makeComposite(cube, composite, gridTile, period), composite.product))
      composites.push({ layer, period });
  return makeReference(cube, gridTile.id, composites);
}

function readInput(task: IndexTask, input: PeriodInput): Promise<PublishedProduct[][]> {
  const { cube, request, gridTile } = task;
  const isOfDroughtYear = 'composite' in input && input.isOfDroughtYear;
  const period = isOfDroughtYear ? inYear(task.period, request.droughtYear ?? 0, request.period) : task.period;
  const part = 'analysis' in input ? { ...request, analysis: input.analysis as AnalysisName } : undefined;
  const product = 'analysis' in input ? input.analysis : input.composite;
  const source = part ? at(requestSources(part), 0).product : product;
  const make = (tile: GridTile): Promise<DerivedItem> =>
    part ? makeIndex(cube, part, tile, period) : makeComposite(cube, compositeFor(request, product), tile, period);
  return source === at(requestSources(request), 0).product
    ? required(make(gridTile), product)
    : fromOwnGridTiles(task, source, product, make);
}

/** Nothing, for an analysis that compares with no other year itself. */
async function readCoverage(
  { cube, request, gridTile, period }: IndexTask,
  composite: CompositeRequest,
  references: Period[] | undefined,
  now: PublishedProduct[][],
): Promise<StackOrder['stacks']> {
  const unseenDays = at(cube.settings.analyses[request.analysis], 0).parameters?.unseen_days;
  if (typeof unseenDays !== 'number') return {};
  const others = references ?? [inYear(period, request.droughtYear ?? 0, request.period)];
  return coverageStacks(cube, { composite: withPeriod(composite), gridTile, period, others, unseenDays }, now);
}

/** By the names that the analysis's formulas use. */
async function gatherStacks(task: IndexTask): Promise<StackOrder['stacks']> {
  const { inputs, hasReference } = ANALYSES[task.request.analysis] as PeriodicAnalysis;
  // What history may lack is looked for first, so that nothing is made for a result that is then skipped.
  const composite = at(requestSources(task.request), 0);
  const earlier = hasReference ? referencePeriods(task, composite) : undefined;
  const isHistory = ([, input]: [string, PeriodInput]): number => Number('isOfDroughtYear' in input);
  const stacks: StackOrder['stacks'] = Object.fromEntries(Object.keys(inputs).map((name) => [name, []]));
  for (const [name, input] of Object.entries(inputs).sort((a, b) => isHistory(b) - isHistory(a)))
    stacks[name] = await readInput(task, input);
  return {
    ...stacks,
    ...(earlier && (await readReference(task, composite, earlier))),
    ...(await readCoverage(task, composite, earlier, at(Object.values(stacks), 0))),
  };
}

/** A change of method between the years would pass for a change on the ground. */
async function mixturesIn({ cube, request, gridTile, period }: IndexTask): Promise<string[]> {
  const { analysis, reference: [first, last] = [0, startYear(period) - 1], droughtYear } = request;
  const needs = analysisNeeds(analysis);
  const isCompared = (year: number): boolean =>
    (needs.droughtYear && year === droughtYear) || (needs.reference && year >= first && year <= last);
  const warnings = needs.composites.map(async (product) => {
    const scenes = cube.scenesOver(compositeFor(request, product), gridTile.bbox).filter((scene) => {
      const other = periodAround(localDay(scene), request.period);
      return (
        other.from === period.from || (other.from.slice(4) === period.from.slice(4) && isCompared(startYear(other)))
      );
    });
    return mixtureWarnings(await cube.layers(scenes, product));
  });
  return (await Promise.all(warnings)).flat();
}

export function makeIndex(
  cube: DataCube,
  request: IndexRequest,
  gridTile: GridTile,
  period: Period,
): Promise<DerivedItem> {
  const { analysis, method, collections, reference, droughtYear } = request;
  return cube.once(['index', analysis, method, collections, reference, droughtYear, gridTile.id, period], async () => {
    const task = { cube, request, gridTile, period };
    const stacks = await gatherStacks(task);
    return cube.make({
      id: derivedItemId(gridTile.id, period),
      collection: seriesCollection(request),
      kind: 'series',
      gridTile: gridTile.id,
      period,
      frame: cube.frameOver(at(Object.values(stacks), 0).flat()),
      products: cube.settings.analyses[analysis],
      stacks,
      warnings: await mixturesIn(task),
    });
  });
}
