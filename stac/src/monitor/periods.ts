// Which composites and indices are due, and the making of each.
import * as z from 'zod';
import { unique } from '#core/arrays.ts';
import { compositeSchema, type IndexRequest, indexSchema, type Monitor } from '#core/config/monitor.ts';
import { INDEX_SOURCES } from '#core/series/definitions.ts';
import { type Period, periodAround, yearOf } from '#core/series/periods.ts';
import { type CompositeRequest, makeComposite, periodsOver } from '../analysis/composite.ts';
import { compositeFor, indexCollection, makeIndex } from '../analysis/indices.ts';
import { attempt, itemIdOf, TooLittleDataError, type Workbench } from '../analysis/workbench.ts';
import { dayOf } from '../catalog/item.ts';
import type { IndexEntry } from '../index/entries.ts';
import type { SceneResult } from '../jobs/result.ts';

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
export function sourcesOf(request: PeriodTask['request']): [CompositeRequest, ...CompositeRequest[]] {
  if (!('analysis' in request)) return [request];
  const [first, ...others] = INDEX_SOURCES[request.analysis];
  return [compositeFor(request, first), ...others.map((product) => compositeFor(request, product))];
}

/** For each cell, each period in which it was seen. Oldest first, so that events open in their order. */
export function tasksOf(bench: Workbench, request: PeriodTask['request'], range?: Period): PeriodTask[] {
  const [source] = sourcesOf(request);
  const tasks = bench
    .cells(source)
    .flatMap((cell) => periodsOver(bench, source, cell, range).map((period) => ({ request, cell: cell.id, period })));
  return tasks.sort((a, b) => a.period.from.localeCompare(b.period.from));
}

/**
 * The periods that have ended by `now`, and have ended or gained a scene since the last look. A late scene also
 * changes what the same period of other years is held against.
 */
export function dueTasks(bench: Workbench, { composites, series }: Monitor, since: string, now: string): PeriodTask[] {
  return [...composites, ...series].flatMap((request) => {
    const sources = sourcesOf(request);
    const changed = new Map(
      bench.cells(sources[0]).map(({ id, bbox }) => {
        const late = sources
          .flatMap((source) => bench.allScenesOver(source, bbox))
          .filter(({ updated }) => updated >= since);
        return [id, unique(late.map(dayOf)).map((day) => periodAround(day, request.period))];
      }),
    );
    return tasksOf(bench, request).filter(({ cell, period }) => {
      const isReference = (other: Period): boolean =>
        'analysis' in request &&
        other.from.slice(4) === period.from.slice(4) &&
        (yearOf(other) < yearOf(period) || Boolean(request.reference ?? request.droughtYear));
      const hasChanged = changed.get(cell)?.some((other) => other.from === period.from || isReference(other));
      return period.to < now.slice(0, 10) && (period.to >= since.slice(0, 10) || hasChanged);
    });
  });
}

export async function runTask(bench: Workbench, { request, cell: id, period }: PeriodTask): Promise<SceneResult> {
  const result = await attempt(itemIdOf(id, period), async () => {
    const cell = bench.cells(sourcesOf(request)[0]).find((other) => other.id === id);
    if (!cell) throw new TooLittleDataError('other cells now cover this one');
    return 'analysis' in request
      ? makeIndex(bench, request, cell, period)
      : makeComposite(bench, request, cell, period);
  });
  const isLeftOver = ({ id: made, collection, products }: IndexEntry): boolean =>
    'analysis' in request &&
    made === result.id &&
    collection === indexCollection(request) &&
    products.includes(request.analysis);
  return result.status === 'skipped' && bench.entries.some(isLeftOver)
    ? { ...result, reason: `${result.reason}. An earlier result stays in the catalog` }
    : result;
}
