// The monitor as the service runs it: a review on a schedule, and a message for each piece of work.

import { VerdigridError } from '@verdigrid/core/errors';
import { parseJson } from '@verdigrid/core/input/text';
import { validate } from '@verdigrid/core/input/validate';
import { readDocument, writeDocument } from '@verdigrid/core/storage/documents';
import { compositeEntrySchema, type Monitor, seriesEntrySchema } from '@verdigrid/operations/config/monitor';
import type { ConfiguredSettings } from '@verdigrid/operations/config/settings';
import { type DataCube, derivedItemId } from '@verdigrid/operations/cube/data-cube';
import type { Follower } from '@verdigrid/operations/monitor/alerts';
import { dueTasks } from '@verdigrid/operations/monitor/due';
import { followEntries } from '@verdigrid/operations/monitor/follow';
import type { ZoneSet } from '@verdigrid/operations/monitor/rules';
import { runTask, type Task } from '@verdigrid/operations/tasks';
import { keepWater } from '@verdigrid/operations/water/store';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { type Attempt, clearFailure } from '@verdigrid/stac/catalog/failures';
import { REVIEW_KEY, type SceneRef } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';
import { recordError, recordUnfinished } from './recording.ts';

/** An item is dated a little before it reaches the index, and longer before if its publishing is retried. */
const OVERLAP_MS = 2 * 3_600_000;

const reviewSchema = z.object({ formatVersion: formatVersionSchema, time: z.iso.datetime() });
const taskSchema: z.ZodType<Task> = z.object({
  request: z.union([compositeEntrySchema, seriesEntrySchema]),
  cell: z.string(),
  period: z.object({ from: z.iso.date(), to: z.iso.date() }),
});
const jobSchema = z.union([
  taskSchema,
  z.object({ collection: z.string(), id: z.string() }),
  z.object({ water: z.string() }),
]);

type MonitorJob = z.output<typeof jobSchema>;

/** Queues what has become due since the last review, and gives how much. `cube` must have been opened after `now`. */
export async function review(
  cube: DataCube,
  monitor: Monitor,
  now: Date,
  enqueue: (jobs: MonitorJob[]) => Promise<void>,
): Promise<number> {
  const last = await readDocument(cube.catalog, REVIEW_KEY, reviewSchema);
  const tasks = dueTasks(
    cube,
    monitor,
    last ? new Date(Date.parse(last.time) - OVERLAP_MS).toISOString() : '',
    now.toISOString(),
  );
  const watered = Object.entries(monitor.zones).flatMap(([water, set]) => (set.water ? { water } : []));
  await enqueue([...tasks, ...watered]);
  await writeDocument(cube.catalog, REVIEW_KEY, { formatVersion: FORMAT_VERSION, time: now.toISOString() });
  return tasks.length + watered.length;
}

export interface MonitorContext {
  follower: Follower;
  sets: readonly ZoneSet[];
  weather: ConfiguredSettings['weather'];
  withCube<T>(work: (cube: DataCube) => Promise<T>): Promise<T>;
  warn(message: string): void;
  /** After this one, the message goes to the dead-letter queue. */
  isLastAttempt: boolean;
}

async function runJob({ follower, sets, weather, withCube, warn }: MonitorContext, job: MonitorJob): Promise<void> {
  if ('water' in job) {
    // The config may have changed since the job was queued.
    const set = sets.find(({ name, water }) => water && name === job.water);
    if (!set || !weather) return;
    const { warning } = await keepWater({ ...follower, entries: await follower.index.entries(), weather }, set);
    if (warning) warn(warning);
    return;
  }
  const make = async (cube: DataCube, task: Task): Promise<SceneRef[]> => {
    const { id, error } = await runTask(cube, task);
    if (error) throw new VerdigridError(`${id}: ${error}`);
    return cube.items;
  };
  const items = 'request' in job ? await withCube((cube) => make(cube, job)) : [job];
  await followEntries(follower, sets, (entry) =>
    items.some(({ collection, id }) => id === entry.id && collection === entry.collection),
  );
}

function jobName(job: MonitorJob): string {
  if ('water' in job) return `water-${job.water}`;
  if (!('request' in job)) return `zones-${job.id}`;
  const { request, cell, period } = job;
  return `${'analysis' in request ? request.analysis : request.product}-${derivedItemId(cell, period)}`;
}

/** A message names a period to make or a published scene, which zones follow, or a set whose water is due. A failure is recorded. */
export async function handleMessage(context: MonitorContext, body: string): Promise<void> {
  const { follower, isLastAttempt } = context;
  const attempt: Attempt = { name: 'an unreadable message', delivery: { item: body }, queue: 'monitor' };
  try {
    attempt.delivery = { item: parseJson(body, 'The message') };
    const job = validate(jobSchema, attempt.delivery.item, 'The message');
    attempt.name = jobName(job);
    if (isLastAttempt) await recordUnfinished(follower.catalog, attempt);
    await runJob(context, job);
    await clearFailure(follower.catalog, attempt);
  } catch (error) {
    await recordError(follower.catalog, attempt, error, isLastAttempt);
    // Thrown on even if it is invalid, since a composite or an alert is missing until someone has seen to it.
    throw error;
  }
}
