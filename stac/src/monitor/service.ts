// The monitor as the service runs it: a review on a schedule, and a message for each piece of work.
import * as z from 'zod';
import type { Monitor } from '#core/config/monitor.ts';
import { VerdigridError } from '#core/errors.ts';
import { parseJson } from '#core/input/text.ts';
import { validate } from '#core/input/validate.ts';
import { readDocument, writeDocument } from '#core/storage/documents.ts';
import type { Workbench } from '../analysis/workbench.ts';
import { FORMAT_VERSION, formatVersionSchema } from '../catalog/documents.ts';
import { REVIEW_KEY, type SceneRef } from '../catalog/layout.ts';
import { type Follower, followEntries, type ZoneSet } from './follow.ts';
import { dueTasks, type PeriodTask, periodTaskSchema, runTask } from './periods.ts';

/** An item is dated a little before it reaches the index, and longer before if its publishing is retried. */
const OVERLAP_MS = 2 * 3_600_000;

const reviewSchema = z.object({ formatVersion: formatVersionSchema, time: z.iso.datetime() });
const messageSchema = z.union([periodTaskSchema, z.object({ collection: z.string(), id: z.string() })]);

/** Queues what has become due since the last review, and gives how much. `bench` must have been opened after `now`. */
export async function review(
  bench: Workbench,
  monitor: Monitor,
  now: Date,
  enqueue: (tasks: PeriodTask[]) => Promise<void>,
): Promise<number> {
  const last = await readDocument(bench.catalog, REVIEW_KEY, reviewSchema);
  const tasks = dueTasks(
    bench,
    monitor,
    last ? new Date(Date.parse(last.time) - OVERLAP_MS).toISOString() : '',
    now.toISOString(),
  );
  await enqueue(tasks);
  await writeDocument(bench.catalog, REVIEW_KEY, { formatVersion: FORMAT_VERSION, time: now.toISOString() });
  return tasks.length;
}

/** A message names a period to make, or a scene that has been published. Zones follow either. */
export async function handleMessage(
  body: string,
  follower: Follower,
  sets: readonly ZoneSet[],
  withBench: <T>(work: (bench: Workbench) => Promise<T>) => Promise<T>,
): Promise<void> {
  const message = validate(messageSchema, parseJson(body, 'The message'), 'The message');
  const make = async (bench: Workbench, task: PeriodTask): Promise<SceneRef[]> => {
    const { id, error } = await runTask(bench, task);
    if (error) throw new VerdigridError(`${id}: ${error}`);
    return bench.items;
  };
  const items = 'request' in message ? await withBench((bench) => make(bench, message)) : [message];
  await followEntries(follower, sets, (entry) =>
    items.some(({ collection, id }) => id === entry.id && collection === entry.collection),
  );
}
