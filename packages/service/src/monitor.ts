// The monitor as the service runs it: a review on a schedule, and a message for each piece of work.

import { VerdigridError } from '@verdigrid/core/errors';
import { parseJson } from '@verdigrid/core/input/text';
import { validate } from '@verdigrid/core/input/validate';
import { readDocument, writeDocument } from '@verdigrid/core/storage/documents';
import { compositeEntrySchema, type Monitor, seriesEntrySchema } from '@verdigrid/operations/config/monitor';
import type { DataCube } from '@verdigrid/operations/cube/data-cube';
import type { Follower } from '@verdigrid/operations/monitor/alerts';
import { dueTasks } from '@verdigrid/operations/monitor/due';
import { followEntries } from '@verdigrid/operations/monitor/follow';
import type { ZoneSet } from '@verdigrid/operations/monitor/rules';
import { runTask, type Task } from '@verdigrid/operations/tasks';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { REVIEW_KEY, type SceneRef } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';

/** An item is dated a little before it reaches the index, and longer before if its publishing is retried. */
const OVERLAP_MS = 2 * 3_600_000;

const reviewSchema = z.object({ formatVersion: formatVersionSchema, time: z.iso.datetime() });
const taskSchema: z.ZodType<Task> = z.object({
  request: z.union([compositeEntrySchema, seriesEntrySchema]),
  cell: z.string(),
  period: z.object({ from: z.iso.date(), to: z.iso.date() }),
});
const messageSchema = z.union([taskSchema, z.object({ collection: z.string(), id: z.string() })]);

/** Queues what has become due since the last review, and gives how much. `cube` must have been opened after `now`. */
export async function review(
  cube: DataCube,
  monitor: Monitor,
  now: Date,
  enqueue: (tasks: Task[]) => Promise<void>,
): Promise<number> {
  const last = await readDocument(cube.catalog, REVIEW_KEY, reviewSchema);
  const tasks = dueTasks(
    cube,
    monitor,
    last ? new Date(Date.parse(last.time) - OVERLAP_MS).toISOString() : '',
    now.toISOString(),
  );
  await enqueue(tasks);
  await writeDocument(cube.catalog, REVIEW_KEY, { formatVersion: FORMAT_VERSION, time: now.toISOString() });
  return tasks.length;
}

/** A message names a period to make, or a scene that has been published. Zones follow either. */
export async function handleMessage(
  body: string,
  follower: Follower,
  sets: readonly ZoneSet[],
  withCube: <T>(work: (cube: DataCube) => Promise<T>) => Promise<T>,
): Promise<void> {
  const message = validate(messageSchema, parseJson(body, 'The message'), 'The message');
  const make = async (cube: DataCube, task: Task): Promise<SceneRef[]> => {
    const { id, error } = await runTask(cube, task);
    if (error) throw new VerdigridError(`${id}: ${error}`);
    return cube.items;
  };
  const items = 'request' in message ? await withCube((cube) => make(cube, message)) : [message];
  await followEntries(follower, sets, (entry) =>
    items.some(({ collection, id }) => id === entry.id && collection === entry.collection),
  );
}
