// What the service keeps up to date beside its scenes.

import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { productIdFor } from '@verdigrid/core/products/find';
import { alertRuleSchema } from '@verdigrid/methods/alerts/kinds';
import { analysisNeeds } from '@verdigrid/methods/series/analyses';
import * as z from 'zod';
import { compositeRequestSchema, idleOptions, isPeriodic, seriesRequestSchema, withPeriod } from '../requests.ts';
import type { MonitorConfig } from './config.ts';

export const plainName = z
  .string()
  .regex(/^\p{L}[\p{L}\p{N}_-]{0,63}$/u, 'an id starts with a letter, and has up to 64 letters, digits, "-" and "_"');

/** Older configs may give these to a drought index that does not use them. They still go into its collection's name. */
const TOLERATED: readonly string[] = ['reference', 'droughtYear'];

export const compositeEntrySchema = compositeRequestSchema.transform(withPeriod);

export const seriesEntrySchema = seriesRequestSchema.superRefine((request, context) => {
  const { analysis, droughtYear, from = '', to = '~' } = request;
  const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
  if (analysisNeeds(analysis).droughtYear && !droughtYear)
    refuse('droughtYear', `missing. ${analysis} needs the region's worst year of drought.`);
  if (from > to) refuse('from', 'it is after "to". Exchange them.');
  for (const key of idleOptions(request))
    if (!(isPeriodic(request) && TOLERATED.includes(key)))
      refuse(key, `it does not go with ${analysis}. Leave it out.`);
});

export const monitorSchema = z
  .strictObject({
    composites: z.array(compositeEntrySchema).default([]),
    series: z.array(seriesEntrySchema).default([]),
    zones: z
      .record(
        plainName,
        z.strictObject({
          file: z.union([z.string().min(1), z.array(z.string().min(1)).min(1)], 'expected a path, or a list of paths'),
          id: z.string().optional(),
          products: z.array(z.string()).default([]),
          water: z.boolean().optional(),
        }),
      )
      .default({}),
    alerts: z.record(plainName, alertRuleSchema).default({}),
    email: z.email().optional(),
  } satisfies Record<keyof MonitorConfig, z.ZodType>)
  .superRefine(({ zones, alerts }, context) => {
    for (const [id, rule] of Object.entries(alerts)) {
      if (!Object.hasOwn(zones, rule.zones))
        context.addIssue({
          code: 'custom',
          path: ['alerts', id, 'zones'],
          message: `"${rule.zones}" is not in monitor.zones. Add it there.`,
        });
    }
  });

export type Monitor = z.output<typeof monitorSchema>;

/** The same, with each product that it names by an alias named by its id. */
export function withProductIds(monitor: Monitor, definitions: readonly ProductDefinition[]): Monitor {
  const toId = (name: string): string => productIdFor(definitions, name);
  const renamed = <Entry extends { product?: string | undefined }>(entry: Entry): Entry =>
    entry.product === undefined ? entry : { ...entry, product: toId(entry.product) };
  const zones = Object.entries(monitor.zones).map(([name, set]) => [
    name,
    { ...set, products: set.products.map(toId) },
  ]);
  return {
    ...monitor,
    composites: monitor.composites.map(renamed),
    series: monitor.series.map(renamed),
    zones: Object.fromEntries(zones),
    alerts: Object.fromEntries(Object.entries(monitor.alerts).map(([name, rule]) => [name, renamed(rule)])),
  };
}
