import { knownKeys } from '@verdigrid/core/arrays';
import { counted } from '@verdigrid/core/plural';
import { loadSettings } from '@verdigrid/operations/config/load-settings';
import { defineOperation } from '@verdigrid/operations/operation';
import { flag, flagName, toggle } from '@verdigrid/operations/options/describe';
import { SCENE_OPTIONS, serviceCatalogArgument } from '@verdigrid/operations/options/shared';
import { nameList } from '@verdigrid/operations/options/values';
import type { SceneResult } from '@verdigrid/operations/results';
import { runLocally } from '@verdigrid/operations/scenes/local-runner';
import { type Failure, listFailures } from '@verdigrid/stac/catalog/failures';
import { readDeliveries } from '@verdigrid/stac/read/inputs';
import * as z from 'zod';
import type { ServiceQueue } from '../find-service.ts';
import { findOwningService } from '../owning-service.ts';
import type { Discarded, Queued } from '../results.ts';

const optionsSchema = z.strictObject({
  catalog: serviceCatalogArgument,
  invalid: toggle('also those that were refused as invalid'),
  id: flag(nameList.optional(), 'a,b', 'only these scenes or jobs'),
  discard: toggle('delete their failure records instead'),
  ...SCENE_OPTIONS,
});

type RetryOptions = z.output<typeof optionsSchema>;

function isChosen({ id, state }: Failure, options: RetryOptions): boolean {
  if (options.id) return options.id.includes(id);
  return state === 'failed' || (state === 'invalid' && Boolean(options.invalid));
}

/** A scene may be both in a record and among the dead letters. Sent twice, it is still published once. */
async function requeue(
  queues: readonly ServiceQueue[],
  failures: readonly Failure[],
  { id }: RetryOptions,
): Promise<Required<Queued>> {
  const moved = { queued: 0, deadLetters: 0 };
  const hasBackfill = queues.some(({ name }) => name === 'backfill');
  const queueFor = ({ queue }: Failure): string =>
    !queue || (queue === 'backfill' && !hasBackfill) ? 'scenes' : queue;
  for (const { name, queue, deadLetters } of queues) {
    const own = failures.filter((failure) => queueFor(failure) === name);
    const dead = id ? 0 : (await deadLetters.state()).waiting;
    await queue.send(own.map(({ delivery }) => (name === 'monitor' ? Object(delivery.item) : delivery)));
    if (dead > 0) await deadLetters.moveAllTo(queue);
    moved.queued += own.length;
    moved.deadLetters += dead;
  }
  return moved;
}

export default defineOperation({
  name: 'retry',
  summary:
    "send failed scenes and the monitor's failed jobs to the service again, or run the scenes here if there is none",
  details: "To run them here, give the backfill's own products, config and area.",
  options: optionsSchema,
  resultNoun: 'scene',
  async perform(options, context): Promise<SceneResult[] | Queued | Discarded> {
    const { settings, sources } = await loadSettings(options, context.notice);
    const catalog = await context.openCatalog(options.catalog);
    const all = await listFailures(catalog);
    const chosen = all.filter((failure) => isChosen(failure, options));
    const passedOver = all.filter((failure) => failure.state === 'invalid' && !isChosen(failure, options));
    if (passedOver.length > 0 && !options.id)
      context.notice(`Leaving ${counted(passedOver.length, 'invalid scene')}. Add --invalid once the cause is mended.`);

    if (options.discard) {
      await catalog.delete(chosen.map(({ key }) => key));
      return { discarded: chosen.length };
    }
    const queues = await (await findOwningService(options.catalog))?.queues(context.notice);
    const jobs = chosen.filter(({ queue }) => queue === 'monitor');
    if (jobs.length > 0 && !queues?.some(({ name }) => name === 'monitor'))
      context.notice(`Leaving ${counted(jobs.length, 'job')} of the monitor. To do them here, run: verdigrid monitor`);
    if (queues) {
      const idle = knownKeys(SCENE_OPTIONS).filter((option) => options[option] !== undefined);
      if (idle.length > 0)
        context.notice(`Warning: the service works as it was deployed, and ignores ${idle.map(flagName).join(', ')}.`);
      return requeue(queues, chosen, options);
    }
    const deliveries = chosen.flatMap(({ queue, delivery }) => (queue === 'monitor' ? [] : delivery));
    const run = { out: options.catalog, settings, sources, threads: options.threads, recordFailures: true };
    return runLocally(context, readDeliveries(sources, deliveries), run);
  },
});
