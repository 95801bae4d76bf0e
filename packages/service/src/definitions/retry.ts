import { counted } from '@verdigrid/core/plural';
import { loadSettings } from '@verdigrid/operations/config/load-settings';
import { defineOperation } from '@verdigrid/operations/operation';
import { flag, toggle } from '@verdigrid/operations/options/describe';
import { SCENE_OPTIONS, serviceCatalogArgument } from '@verdigrid/operations/options/shared';
import { nameList } from '@verdigrid/operations/options/values';
import type { SceneResult } from '@verdigrid/operations/results';
import { runLocally } from '@verdigrid/operations/scenes/local-runner';
import { type Failure, listFailures } from '@verdigrid/stac/catalog/failures';
import type { Delivery } from '@verdigrid/stac/read/delivery';
import { readDeliveries } from '@verdigrid/stac/read/inputs';
import * as z from 'zod';
import type { ServiceQueues } from '../find-service.ts';
import { findOwningService } from '../owning-service.ts';
import type { Discarded, Queued } from '../results.ts';

const optionsSchema = z.strictObject({
  catalog: serviceCatalogArgument,
  invalid: toggle('also those that were refused as invalid'),
  id: flag(nameList.optional(), 'a,b', 'only these scenes'),
  discard: toggle('delete their failure records instead'),
  ...SCENE_OPTIONS,
});

type RetryOptions = z.output<typeof optionsSchema>;

function isChosen({ id, state }: Failure, options: RetryOptions): boolean {
  if (options.id) return options.id.includes(id);
  return state === 'failed' || (state === 'invalid' && Boolean(options.invalid));
}

/** A scene may be both in a record and among the dead letters. Sent twice, it is still published once. */
async function requeue(service: ServiceQueues, deliveries: Delivery[], { id }: RetryOptions): Promise<Queued> {
  const deadLetters = id ? 0 : (await service.deadLetters.state()).waiting;
  await service.scenes.send(deliveries);
  if (deadLetters > 0) await service.deadLetters.moveAllTo(service.scenes);
  return { queued: deliveries.length, deadLetters };
}

export default defineOperation({
  name: 'retry',
  summary: "send failed scenes to the catalog's service again, or run them here if it has none",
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
    const deliveries = chosen.map(({ delivery }) => delivery);
    const service = await findOwningService(options.catalog);
    if (service) return requeue(service, deliveries, options);
    const run = { out: options.catalog, settings, sources, threads: options.threads, recordFailures: true };
    return runLocally(context, readDeliveries(sources, deliveries), run);
  },
});
