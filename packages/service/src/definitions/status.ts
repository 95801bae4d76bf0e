import { sum } from '@verdigrid/core/arrays';
import { listRules, ruleStatus } from '@verdigrid/operations/monitor/alert-store';
import { defineOperation } from '@verdigrid/operations/operation';
import { serviceCatalogArgument } from '@verdigrid/operations/options/shared';
import { listFailures } from '@verdigrid/stac/catalog/failures';
import { countPublished } from '@verdigrid/stac/catalog/publish';
import * as z from 'zod';
import { findOwningService } from '../owning-service.ts';
import type { Status } from '../results.ts';

export default defineOperation({
  name: 'status',
  summary: 'show what is done, queued and failed, and why',
  details: 'With --json, it gives every failure.',
  options: z.strictObject({ catalog: serviceCatalogArgument }),
  async perform({ catalog: location }, context): Promise<Status> {
    const catalog = await context.openCatalog(location);
    const [collections, failures, rules, service] = await Promise.all([
      countPublished(catalog),
      listFailures(catalog),
      listRules(catalog),
      findOwningService(location),
    ]);
    const [scenes, dead] = await Promise.all([service?.scenes.state(), service?.deadLetters.state()]);
    return {
      done: sum(Object.values(collections)),
      collections,
      queue: scenes && dead && { waiting: scenes.waiting, inFlight: scenes.inFlight, deadLetters: dead.waiting },
      failures: failures.map(({ id, state, error, time }) => ({ id, state, error, time })),
      ...(rules.length > 0 && { rules: rules.map(ruleStatus) }),
    };
  },
});
