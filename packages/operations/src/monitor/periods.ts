// Which composites and indices are due, and the making of each.
import { unique } from '@verdigrid/core/arrays';
import { INDEX_SOURCES } from '@verdigrid/methods/series/definitions';
import { type Period, periodAround, startYear } from '@verdigrid/methods/series/periods';
import { utcDay } from '@verdigrid/stac/catalog/item';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import * as z from 'zod';
import { type CompositeRequest, makeComposite, periodsOver } from '../composites/composite.ts';
import { compositeSchema, type IndexRequest, indexSchema, type Monitor } from '../config/monitor.ts';
import { attempt, type DataCube, derivedItemId, TooLittleDataError } from '../cube/data-cube.ts';
import type { SceneResult } from '../results.ts';
import { compositeFor, indexCollection, makeIndex } from '../series/indices.ts';

export const periodTaskSchema = z.object({
  request: z.union([compositeSchema, indexSchema]),
  cell: z.string(),
  period: z.object({ from: z.iso.date(), to: z.iso.date() }),
});

export interface PeriodTask {
  request: CompositeRequest | IndexRequest;
  cell: string;
  period: Period;
}

/** The first has the cells. */
export function sourceComposites(request: PeriodTask['request']): [CompositeRequest, ...CompositeRequest[]] {
  if (!('analysis' in request)) return [request];
  const [first, ...others] = INDEX_SOURCES[request.analysis];
  return [compositeFor(request, first), ...others.map((product) => compositeFor(request, product))];
}

/** For each cell, each period in which it was seen. Oldest first, so that events open in their order. */
export function periodTasks(cube: DataCube, request: PeriodTask['request'], range?: Period): PeriodTask[] {
  const [source] = sourceComposites(request);
  const tasks = cube
    .cells(source)
    .flatMap((cell) => periodsOver(cube, source, cell, range).map((period) => ({ request, cell: cell.id, period })));
  return tasks.sort((a, b) => a.period.from.localeCompare(b.period.from));
}

/**
 * The periods that have ended by `now`, and have ended or gained a scene since the last look. A late scene also
 * changes what the same period of other years is compared with.
 */
export function dueTasks(cube: DataCube, { composites, series }: Monitor, since: string, now: string): PeriodTask[] {
  return [...composites, ...series].flatMap((request) => {
    const sources = sourceComposites(request);
    const changed = new Map(
      cube.cells(sources[0]).map(({ id, bbox }) => {
        const late = sources
          .flatMap((source) => cube.allScenesOver(source, bbox))
          .filter(({ updated }) => updated >= since);
        return [id, unique(late.map(utcDay)).map((day) => periodAround(day, request.period))];
      }),
    );
    return periodTasks(cube, request).filter(({ cell, period }) => {
      const isReference = (other: Period): boolean =>
        'analysis' in request &&
        other.from.slice(4) === period.from.slice(4) &&
        (startYear(other) < startYear(period) || Boolean(request.reference ?? request.droughtYear));
      const hasChanged = changed.get(cell)?.some((other) => other.from === period.from || isReference(other));
      return period.to < now.slice(0, 10) && (period.to >= since.slice(0, 10) || hasChanged);
    });
  });
}

export async function runTask(cube: DataCube, { request, cell: id, period }: PeriodTask): Promise<SceneResult> {
  const result = await attempt(derivedItemId(id, period), async () => {
    const cell = cube.cells(sourceComposites(request)[0]).find((other) => other.id === id);
    if (!cell) throw new TooLittleDataError('other cells now cover this one');
    return 'analysis' in request ? makeIndex(cube, request, cell, period) : makeComposite(cube, request, cell, period);
  });
  const isLeftOver = ({ id: made, collection, products }: IndexEntry): boolean =>
    'analysis' in request &&
    made === result.id &&
    collection === indexCollection(request) &&
    products.includes(request.analysis);
  return result.status === 'skipped' && cube.entries.some(isLeftOver)
    ? { ...result, reason: `${result.reason}. An earlier result stays in the catalog` }
    : result;
}
