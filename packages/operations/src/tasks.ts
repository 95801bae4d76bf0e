// A request falls into tasks, one for each grid tile and period. A command does them all, and the monitor those that are due.

import { at } from '@verdigrid/core/arrays';
import type { Period } from '@verdigrid/methods/series/periods';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { makeComposite, periodsOver } from './composites/composite.ts';
import { attempt, type DataCube, type DerivedItem, derivedItemId, TooLittleDataError } from './cube/data-cube.ts';
import {
  type CompositeRequest,
  type CubeRequest,
  isPeriodic,
  requestSources,
  seriesCollection,
  seriesProducts,
  withPeriod,
} from './requests.ts';
import type { SceneResult } from './results.ts';
import { makeIndex } from './series/indices.ts';
import { seasonDates } from './series/season-dates.ts';
import { makeSeason, withProduct } from './series/seasons.ts';

/** Plain JSON, so that it can wait in a queue. */
export interface Task {
  request: CubeRequest;
  /** The grid tile's id, under the name that the index has for it. */
  cell: string;
  period: Period;
}

/** As `requestSources`, with the product that a total is best made from in this catalog. */
export function sourcesIn(cube: DataCube, request: CubeRequest): CompositeRequest[] {
  return requestSources('analysis' in request && !isPeriodic(request) ? withProduct(cube, request) : request);
}

/** Oldest first, so that events open in their order. `isStanding` is for a request that is kept up to date. */
export function listTasks(cube: DataCube, request: CubeRequest, range: Period | undefined, isStanding = false): Task[] {
  const source = at(sourcesIn(cube, request), 0);
  const isOfSeasons = 'analysis' in request && !isPeriodic(request);
  const seasons = isOfSeasons ? seasonDates(cube, withProduct(cube, request), isStanding) : undefined;
  const tasks = cube
    .gridTiles(source)
    .flatMap((tile) =>
      (seasons ?? periodsOver(cube, source, tile, range)).map((period) => ({ request, cell: tile.id, period })),
    );
  return tasks.sort((a, b) => a.period.from.localeCompare(b.period.from));
}

function makeItem(cube: DataCube, { request, cell, period }: Task): Promise<DerivedItem> {
  const tile = cube.gridTiles(at(sourcesIn(cube, request), 0)).find(({ id }) => id === cell);
  if (!tile) throw new TooLittleDataError('other grid tiles now cover this one');
  if (!('analysis' in request)) return makeComposite(cube, request, tile, period);
  return isPeriodic(request)
    ? makeIndex(cube, withPeriod(request), tile, period)
    : makeSeason(cube, withProduct(cube, request), tile, period);
}

/** A failure is in its result. */
export async function runTask(cube: DataCube, task: Task): Promise<SceneResult> {
  const { request, cell, period } = task;
  const result = await attempt(derivedItemId(cell, period), () => makeItem(cube, task));
  const isLeftOver = ({ id, collection, products }: IndexEntry): boolean =>
    'analysis' in request &&
    id === result.id &&
    collection === seriesCollection(request) &&
    products.includes(at(seriesProducts(request), 0));
  return result.status === 'skipped' && cube.entries.some(isLeftOver)
    ? { ...result, reason: `${result.reason}. An earlier result stays in the catalog` }
    : result;
}
