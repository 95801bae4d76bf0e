// The drought indices of one cell and period. Each makes the composites that it needs, if they are not there.
import { at, unique } from '#core/arrays.ts';
import type { IndexRequest } from '#core/config/monitor.ts';
import { boxesOverlap } from '#core/geo/grid.ts';
import { INDEX_SOURCES, type PeriodicAnalysis } from '#core/series/definitions.ts';
import { inYear, type Period, periodAround, yearOf } from '#core/series/periods.ts';
import { dayOf } from '../catalog/item.ts';
import { type Layer, layerOf } from '../catalog/layers.ts';
import { mixtureWarnings } from '../catalog/methods.ts';
import type { Cell } from './cells.ts';
import { type CompositeRequest, collectionName, makeComposite, periodsOver } from './composite.ts';
import type { Order } from './order.ts';
import { makeReference } from './reference.ts';
import { ifPossible, itemIdOf, type Made, TooLittleDataError, type Workbench } from './workbench.ts';

interface Task {
  bench: Workbench;
  request: IndexRequest;
  cell: Cell;
  period: Period;
}

/** Missed cloud is darker and colder than the ground, so the maximum passes it over. It would be wetter. */
export function compositeFor({ period, method, collections }: IndexRequest, product: string): CompositeRequest {
  return { product, period, collections, method: method ?? (product === 'nwi' ? 'median' : 'max') };
}

async function required(making: Promise<Made>, product: string): Promise<Layer[][]> {
  return [[layerOf((await making).item, product) ?? []].flat()];
}

function ownComposite({ bench, request, cell, period }: Task, product: string): Promise<Layer[][]> {
  return required(makeComposite(bench, compositeFor(request, product), cell, period), product);
}

/** Another product may have other cells, as Landsat's temperature has beside Sentinel-2's ndvi. */
async function fromCellsOf(
  task: Task,
  source: string,
  product: string,
  make: (cell: Cell) => Promise<Made>,
): Promise<Layer[][]> {
  const { bench, request, cell, period } = task;
  const near = bench.cells(compositeFor(request, source)).filter(({ bbox }) => boxesOverlap(bbox, cell.bbox));
  const own = near.filter(({ id }) => id === cell.id);
  const layers: Layer[] = [];
  for (const other of own.length > 0 ? own : near) layers.push(...(await ifPossible(make(other), product)));
  if (layers.length === 0) throw new TooLittleDataError(`there is no ${product} from ${period.from} to ${period.to}`);
  return [layers];
}

async function againstReference(task: Task): Promise<Order['stacks']> {
  const { bench, request, cell, period } = task;
  const [product] = INDEX_SOURCES[request.analysis];
  const composite = compositeFor(request, product);
  const [first, last] = request.reference ?? [0, yearOf(period) - 1];
  const seen = bench.once(['periods', composite, cell.id], () => periodsOver(bench, composite, cell, undefined));
  const earlier = seen.filter(
    (other) => other.from.slice(4) === period.from.slice(4) && yearOf(other) >= first && yearOf(other) <= last,
  );
  const needed = Number(at(bench.settings.analyses[request.analysis], 0).parameters?.least_years);
  if (earlier.length < needed) {
    const years = unique(earlier.map(yearOf)).join(', ') || 'none';
    throw new TooLittleDataError(
      `it needs ${product} of this part of the year in ${needed} reference years, and has ${years}`,
    );
  }
  const now = await ownComposite(task, product);
  const composites = [];
  for (const other of earlier)
    for (const layer of await ifPossible(makeComposite(bench, composite, cell, other), product))
      composites.push({ layer, period: other });
  return { now, ...(await makeReference(bench, cell.id, composites)) };
}

const STACKS: Record<PeriodicAnalysis, (task: Task) => Promise<Order['stacks']>> = {
  vci: againstReference,
  tci: againstReference,
  async vhi(task) {
    const part = (analysis: PeriodicAnalysis, cell: Cell): Promise<Made> =>
      makeIndex(task.bench, { ...task.request, analysis }, cell, task.period);
    return {
      vci: await required(part('vci', task.cell), 'vci'),
      tci: await fromCellsOf(task, 'lst', 'tci', (cell) => part('tci', cell)),
    };
  },
  async mcri(task) {
    const { request, period } = task;
    const drought = await ownComposite(
      { ...task, period: inYear(period, request.droughtYear ?? 0, request.period) },
      'nwi',
    );
    return { now: await ownComposite(task, 'nwi'), drought };
  },
  async 'drought-index'(task) {
    const { bench, request, period } = task;
    const of = (product: string): Promise<Layer[][]> =>
      fromCellsOf(task, product, product, (cell) => makeComposite(bench, compositeFor(request, product), cell, period));
    return { now: await ownComposite(task, 'ndvi'), by_day: await of('lst'), by_night: await of('lst-night') };
  },
};

/** A change of method between the years would pass for a change on the ground. */
async function mixturesIn({ bench, request, cell, period }: Task): Promise<string[]> {
  const { analysis, reference: [first, last] = [0, yearOf(period) - 1], droughtYear } = request;
  const isCompared = (year: number): boolean =>
    analysis === 'mcri' ? year === droughtYear : analysis !== 'drought-index' && year >= first && year <= last;
  const warnings = INDEX_SOURCES[analysis].map(async (product) => {
    const scenes = bench.scenesOver(compositeFor(request, product), cell.bbox).filter((scene) => {
      const other = periodAround(dayOf(scene), request.period);
      return other.from === period.from || (other.from.slice(4) === period.from.slice(4) && isCompared(yearOf(other)));
    });
    return mixtureWarnings(await bench.layers(scenes, product));
  });
  return (await Promise.all(warnings)).flat();
}

export function indexCollection({ period, method, reference, droughtYear, collections }: IndexRequest): string {
  return collectionName('series', period, method, reference?.join('-'), droughtYear?.toString(), collections);
}

export function makeIndex(bench: Workbench, request: IndexRequest, cell: Cell, period: Period): Promise<Made> {
  const { analysis, method, collections, reference, droughtYear } = request;
  return bench.once(['index', analysis, method, collections, reference, droughtYear, cell.id, period], async () => {
    const task = { bench, request, cell, period };
    const stacks = await STACKS[analysis](task);
    return bench.make({
      id: itemIdOf(cell.id, period),
      collection: indexCollection(request),
      kind: 'series',
      cell: cell.id,
      period,
      frame: bench.frameOver(at(Object.values(stacks), 0).flat()),
      products: bench.settings.analyses[analysis],
      stacks,
      warnings: await mixturesIn(task),
    });
  });
}
