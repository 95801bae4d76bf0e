// One run of the state machine. Its state holds only names: the documents pass through scratch storage.
import type { Context } from 'aws-lambda';
import * as z from 'zod';
import { NotFoundError } from '#core/errors.ts';
import type { Plan } from '#core/pipeline/plan.ts';
import { readDocument, writeDocument } from '#core/storage/documents.ts';
import type { SourcePolicy } from '#core/storage/sources.ts';
import type { Storage } from '#core/storage/storage.ts';
import { SCRATCH } from '#stac/catalog/layout.ts';
import type { Job, Made } from '#stac/jobs/job.ts';
import type { Delivery } from '#stac/read/delivery.ts';
import { bucket, logger, observed } from './runtime.ts';

const stateSchema = z.object({
  run: z.uuid(),
  sceneId: z.string(),
  /** Inside a Map: which strip, or which product. */
  index: z.int().min(0).default(0),
});
export type RunState = z.infer<typeof stateSchema>;

interface Documents {
  delivery: Delivery;
  /** With the policy, so that a strip need not load the config and its area. */
  job: Job & { policy: SourcePolicy };
  [made: `made-${number}`]: Made;
}

export function scratchOf({ run }: Pick<RunState, 'run'>): Storage {
  return bucket(`${SCRATCH}${run}/`);
}

export function save<Name extends keyof Documents>(
  scratch: Storage,
  name: Name,
  document: Documents[Name],
): Promise<void> {
  return writeDocument(scratch, `${name}.json`, document);
}

/** Only an earlier step of the same run can have written it, so its shape is not checked again. */
export async function load<Name extends keyof Documents>(scratch: Storage, name: Name): Promise<Documents[Name]> {
  const document = await readDocument(scratch, `${name}.json`, z.custom<Documents[Name]>());
  if (!document) throw new NotFoundError(`${scratch.locate(`${name}.json`)} is gone. Run the scene again.`);
  return document;
}

export async function loadPlannedJob(scratch: Storage): Promise<Documents['job'] & { plan: Plan }> {
  const { plan, ...job } = await load(scratch, 'job');
  if (!plan) throw new Error('This run has nothing to compute.');
  return { ...job, plan };
}

/** The handler of one state. */
export function step<Result>(
  handle: (state: RunState, scratch: Storage) => Promise<Result>,
): (event: unknown, context: Context) => Promise<Result> {
  return observed((event: unknown) => {
    const state = stateSchema.parse(event);
    logger.appendKeys({ sceneId: state.sceneId, run: state.run });
    return handle(state, scratchOf(state));
  });
}
