import { randomUUID } from 'node:crypto';
import { SFNClient, StartSyncExecutionCommand } from '@aws-sdk/client-sfn';
import { reviveError } from '@verdigrid/core/errors';
import { deleteFolder } from '@verdigrid/core/storage/storage';
import type { SceneResult } from '@verdigrid/operations/results';
import type { Delivery } from '@verdigrid/stac/read/delivery';
import * as z from 'zod';
import { logger, variable } from './runtime.ts';
import { runScratch, save } from './scene-run.ts';

// One attempt, because the queue does the retrying. The SDK would put "sync-" before an endpoint of our own too.
const client = new SFNClient({ maxAttempts: 1, disableHostPrefix: Boolean(process.env.AWS_ENDPOINT_URL) });

const lambdaErrorSchema = z.object({ errorMessage: z.string() });

/** A Lambda's error arrives as JSON inside the cause. Other causes are plain text. */
function messageIn(cause: string): string {
  try {
    return lambdaErrorSchema.parse(JSON.parse(cause)).errorMessage;
  } catch {
    return cause;
  }
}

/** Runs a scene through the state machine and waits for its end. */
export async function runStateMachine(delivery: Delivery, sceneId: string): Promise<SceneResult> {
  const state = { run: randomUUID(), sceneId };
  const scratch = runScratch(state);
  logger.appendKeys(state);
  await save(scratch, 'delivery', delivery);
  try {
    const start = {
      stateMachineArn: variable('VERDIGRID_STATE_MACHINE_ARN'),
      name: state.run,
      input: JSON.stringify(state),
    };
    const { status, output, error, cause } = await client.send(new StartSyncExecutionCommand(start));
    // The call succeeds even when the run does not.
    if (status !== 'SUCCEEDED' || !output)
      throw reviveError(error ?? `States.${status}`, messageIn(cause ?? 'The run did not finish.'));
    return JSON.parse(output).result;
  } finally {
    await deleteFolder(scratch, '').catch((fault: Error) => logger.warn('Scratch is left to expire', fault));
  }
}
