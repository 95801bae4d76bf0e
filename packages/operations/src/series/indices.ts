// The drought indices of one cell and period. Each makes the composites that it needs, if they are not there.
import { at, unique } from '@verdigrid/core/arrays';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { INDEX_SOURCES, type PeriodicAnalysis } from '@verdigrid/methods/series/definitions';
import { inYear, type Period, periodAround, startYear } from '@verdigrid/methods/series/periods';
import { utcDay } from '@verdigrid/stac/catalog/item';
import { mixtureWarnings } from '@verdigrid/stac/catalog/provenance';
import { type PublishedProduct, publishedProduct } from '@verdigrid/stac/catalog/published-product';
import { type CompositeRequest, collectionName, makeComposite, periodsOver } from '../composites/composite.ts';
import type { IndexRequest } from '../config/monitor.ts';
import { type DataCube, type DerivedItem, derivedItemId, ifPossible, TooLittleDataError } from '../cube/data-cube.ts';
import type { GridTile } from '../cube/grid-tiles.ts';
import type { StackOrder } from '../cube/stack-order.ts';
import { makeReference } from './reference.ts';

interface Task {
  cube: DataCube;
  request: IndexRequest;
  cell: GridTile;
  period: Period;
}

/** Missed cloud is darker and colder than the ground, so the maximum passes it over. It would be wetter. */
export function compositeFor({ period, method, collections }: IndexRequest, product: string): CompositeRequest {
  return { product, period, collections, method: method ?? (product === 'nwi' ? 'median' : 'max') };
}

async function required(making: Promise<DerivedItem>, product: string): Promise<PublishedProduct[][]> {
  return [[publishedProduct((await making).item, product) ?? []].flat()];
}

function ownComposite({ cube, request, cell, period }: Task, product: string): Promise<PublishedProduct[][]> {
  return required(makeComposite(cube, compositeFor(request, product), cell, period), product);
}

/** Another product may have other cells, as Landsat's temperature has beside Sentinel-2's ndvi. */
async function fromOwnGridTiles(
  task: Task,
  source: string,
  product: string,
  make: (cell: GridTile) => Promise<DerivedItem>,
): Promise<PublishedProduct[][]> {
  const { cube, request, cell, period } = task;
  const near = cube.cells(compositeFor(request, source)).filter(({ bbox }) => boxesOverlap(bbox, cell.bbox));
  const own = near.filter(({ id }) => id === cell.id);
  const layers: PublishedProduct[] = [];
  for (const other of own.length > 0 ? own : near) layers.push(...(await ifPossible(make(other), product)));
  if (layers.length === 0) throw new TooLittleDataError(`there is no ${product} from ${period.from} to ${period.to}`);
  return [layers];
}

async function againstReference(task: Task): Promise<StackOrder['stacks']> {
  const { cube, request, cell, period } = task;
  const [product] = INDEX_SOURCES[request.analysis];
  const composite = compositeFor(request, product);
  const [first, last] = request.reference ?? [0, startYear(period) - 1];
  const seen = cube.once(['periods', composite, cell.id], () => periodsOver(cube, composite, cell, undefined));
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
  const now = await ownComposite(task, product);
  const composites = [];
  for (const other of earlier)
    for (const layer of await ifPossible(makeComposite(cube, composite, cell, other), product))
      composites.push({ layer, period: other });
  return { now, ...(await makeReference(cube, cell.id, composites)) };
}

const STACKS: Record<PeriodicAnalysis, (task: Task) => Promise<StackOrder['stacks']>> = {
  vci: againstReference,
  tci: againstReference,
  async vhi(task) {
    const part = (analysis: PeriodicAnalysis, cell: GridTile): Promise<DerivedItem> =>
      makeIndex(task.cube, { ...task.request, analysis }, cell, task.period);
    return {
      vci: await required(part('vci', task.cell), 'vci'),
      tci: await fromOwnGridTiles(task, 'lst', 'tci', (cell) => part('tci', cell)),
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
    const { cube, request, period } = task;
    const of = (product: string): Promise<PublishedProduct[][]> =>
      fromOwnGridTiles(task, product, product, (cell) =>
        makeComposite(cube, compositeFor(request, product), cell, period),
      );
    return { now: await ownComposite(task, 'ndvi'), by_day: await of('lst'), by_night: await of('lst-night') };
  },
};

/** A change of method between the years would pass for a change on the ground. */
async function mixturesIn({ cube, request, cell, period }: Task): Promise<string[]> {
  const { analysis, reference: [first, last] = [0, startYear(period) - 1], droughtYear } = request;
  const isCompared = (year: number): boolean =>
    analysis === 'mcri' ? year === droughtYear : analysis !== 'drought-index' && year >= first && year <= last;
  const warnings = INDEX_SOURCES[analysis].map(async (product) => {
    const scenes = cube.scenesOver(compositeFor(request, product), cell.bbox).filter((scene) => {
      const other = periodAround(utcDay(scene), request.period);
      return (
        other.from === period.from || (other.from.slice(4) === period.from.slice(4) && isCompared(startYear(other)))
      );
    });
    return mixtureWarnings(await cube.layers(scenes, product));
  });
  return (await Promise.all(warnings)).flat();
}

export function indexCollection({ period, method, reference, droughtYear, collections }: IndexRequest): string {
  return collectionName('series', period, method, reference?.join('-'), droughtYear?.toString(), collections);
}

export function makeIndex(cube: DataCube, request: IndexRequest, cell: GridTile, period: Period): Promise<DerivedItem> {
  const { analysis, method, collections, reference, droughtYear } = request;
  return cube.once(['index', analysis, method, collections, reference, droughtYear, cell.id, period], async () => {
    const task = { cube, request, cell, period };
    const stacks = await STACKS[analysis](task);
    return cube.make({
      id: derivedItemId(cell.id, period),
      collection: indexCollection(request),
      kind: 'series',
      cell: cell.id,
      period,
      frame: cube.frameOver(at(Object.values(stacks), 0).flat()),
      products: cube.settings.analyses[analysis],
      stacks,
      warnings: await mixturesIn(task),
    });
  });
}
