import { isDuring } from '@verdigrid/core/days';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { listRules, readAlerts, ruleStatus, withSite } from '@verdigrid/operations/monitor/alert-store';
import { Hono } from 'hono';
import * as z from 'zod';
import { interval, notFound, numeric, parse, queryValues, requestOrigin } from '../http/parameters.ts';
import type { AlertList } from '../responses.ts';

/** A Lambda's answer may have 6 MB. */
const MOST_ALERTS = 5000;

export const alertsSchema = z.strictObject({
  rule: z.string().describe("A rule's name in the config.").optional(),
  zones: z.string().describe('The name of a set of zones.').optional(),
  zone: z.string().describe("A zone's id.").optional(),
  product: z.string().optional(),
  state: z.enum(['open', 'ended']).optional(),
  datetime: interval.optional(),
  limit: numeric(z.int().min(1).max(MOST_ALERTS)).default(1000),
  offset: numeric(z.int().min(0)).describe('How many of the newest to pass over.').default(0),
});

function matches(alert: Alert, { zone, state, datetime = {} }: z.output<typeof alertsSchema>): boolean {
  const period = [`${alert.start}T00:00:00.000Z`, `${alert.end ?? '9999-12-31'}T23:59:59.999Z`] as const;
  return (
    (zone ?? alert.zone) === alert.zone &&
    (!state || (state === 'open') === (alert.end === null)) &&
    isDuring({ datetime: period[0], period }, datetime)
  );
}

/** `productId` gives the id that a product's name stands for. */
export function alertRoutes(catalog: Storage, productId: (name: string) => Promise<string>): Hono {
  return new Hono().get('/', async (c) => {
    const query = parse(alertsSchema, queryValues(c));
    const product = query.product && (await productId(query.product));
    const listed = await listRules(catalog);
    if (query.rule !== undefined && !listed.some(({ rule }) => rule === query.rule))
      notFound(`There is no rule "${query.rule}". /alerts lists them.`);
    const rules = listed.filter(
      (rule) =>
        (query.rule ?? rule.rule) === rule.rule &&
        (query.zones ?? rule.zones) === rule.zones &&
        (product ?? rule.product) === rule.product,
    );
    const found = (await Promise.all(rules.map((rule) => readAlerts(catalog, rule))))
      .flat()
      .filter((alert) => matches(alert, query))
      .sort((a, b) => Date.parse(b.datetime) - Date.parse(a.datetime));
    const site = requestOrigin(c);
    const alerts = found.slice(query.offset, query.offset + query.limit).map((alert) => withSite(alert, site));
    return c.json({ alerts, matched: found.length, rules: rules.map(ruleStatus) } satisfies AlertList);
  });
}
