// A request falls into tasks, one for each grid tile and period. A command does them all, and the monitor those that are due.

import { at } from '@verdigrid/core/arrays';
import { localSpan } from '@verdigrid/core/days';
import type { Period } from '@verdigrid/methods/series/periods';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { makeComposite, periodsOver } from './composites/composite.ts';
import { attempt, type DataCube, type DerivedItem, derivedItemId, TooLittleDataError } from './cube/data-cube.ts';
import { scenesWith } from './cube/grid-tiles.ts';
import {
  type CompositeRequest,
  type CubeRequest,
  isPeriodic,
  possibleCompositeCollections,
  requestSources,
  seriesCollection,
  seriesProducts,
  withPeriod,
} from './requests.ts';
import type { SceneResult } from './results.ts';
import { makeIndex } from './series/indices.ts';
import { seasonDates } from './series/season-dates.ts';
import { makeSeason, withProduct } from './series/seasons.ts';

const STILL_RUNNING = 'Its last period has not ended, so the result may yet change. Make it again afterwards.';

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

function requestProducts(request: CubeRequest): string[] {
  return 'analysis' in request ? seriesProducts(request) : [request.product];
}

function belongsToRequest({ collection, products }: IndexEntry, request: CubeRequest): boolean {
  const collections = 'analysis' in request ? [seriesCollection(request)] : possibleCompositeCollections(request);
  return collections.includes(collection) && products.includes(at(requestProducts(request), 0));
}

/** Results on grid tiles that better ones have since covered, as Sentinel-2's do Landsat's. They would go stale. */
export function coveredTasks(cube: DataCube, request: CubeRequest): Task[] {
  const source = at(sourcesIn(cube, request), 0);
  const covered = new Set(scenesWith(cube.entries, source.product, source.collections).map(({ cell }) => cell));
  for (const { id } of cube.gridTiles(source)) covered.delete(id);
  return cube.entries.flatMap((entry) => {
    const { cell, validShare } = entry;
    if (!cell || !covered.has(cell) || validShare === 0 || !belongsToRequest(entry, request)) return [];
    const [from, to] = localSpan(entry);
    return { request, cell, period: { from, to } };
  });
}

/** Makes a covered grid tile's products nodata, so that the tiles which cover it are read in its place. */
async function emptyResult(cube: DataCube, { request, cell, period }: Task): Promise<DerivedItem> {
  const id = derivedItemId(cell, period);
  const entries = cube.entries.filter((entry) => entry.id === id && belongsToRequest(entry, request));
  const published = await Promise.all(requestProducts(request).map((product) => cube.layers(entries, product)));
  const layers = published
    .flat()
    .filter(({ item, definition }) => item.assets[definition.id]?.['verdigrid:valid_share']);
  const [entry] = entries;
  if (!entry?.kind || layers.length === 0) throw new TooLittleDataError('other grid tiles now cover this one');
  return cube.make({
    id,
    collection: entry.collection,
    kind: entry.kind,
    gridTile: cell,
    period,
    frame: cube.frameOver(layers),
    products: layers.map(({ definition }, index) => ({ ...definition, formula: `nodata * earlier${index}` })),
    stacks: Object.fromEntries(layers.map((layer, index) => [`earlier${index}`, [[layer]]])),
    warnings: ['Other grid tiles now cover this one, and hold its results.'],
  });
}

function makeItem(cube: DataCube, { request, cell, period }: Task): Promise<DerivedItem> {
  const tile = cube.gridTiles(at(sourcesIn(cube, request), 0)).find(({ id }) => id === cell);
  if (!tile) return emptyResult(cube, { request, cell, period });
  if (!('analysis' in request)) return makeComposite(cube, request, tile, period);
  return isPeriodic(request)
    ? makeIndex(cube, withPeriod(request), tile, period)
    : makeSeason(cube, withProduct(cube, request), tile, period);
}

/** A failure is in its result. */
export async function runTask(cube: DataCube, task: Task): Promise<SceneResult> {
  const { request, cell, period } = task;
  const result = await attempt(derivedItemId(cell, period), () => makeItem(cube, task));
  if (result.status === 'skipped') {
    const isLeftOver = cube.entries.some(
      (entry) => entry.id === result.id && entry.validShare > 0 && belongsToRequest(entry, request),
    );
    return isLeftOver ? { ...result, reason: `${result.reason}. An earlier result stays in the catalog` } : result;
  }
  // Told to the caller and not stored, since it stops being true by itself.
  const isRunning = request.period && period.to >= new Date().toISOString().slice(0, 10);
  return isRunning && result.item ? { ...result, warnings: [...(result.warnings ?? []), STILL_RUNNING] } : result;
}
