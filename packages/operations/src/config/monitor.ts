// What the service keeps up to date beside its scenes.

import { knownKeys } from '@verdigrid/core/arrays';
import { COMPOSITE_METHODS, PERIODIC_ANALYSES } from '@verdigrid/methods/series/definitions';
import { PERIOD_LENGTHS } from '@verdigrid/methods/series/periods';
import * as z from 'zod';
import type { MonitorConfig } from './config.ts';

export const plainName = z
  .string()
  .regex(/^\p{L}[\p{L}\p{N}_-]{0,63}$/u, 'an id starts with a letter, and has up to 64 letters, digits, "-" and "_"');

const year = z.int().min(1970).max(2200);
const period = z.enum(PERIOD_LENGTHS).default('10d');
const sources = {
  method: z.enum(knownKeys(COMPOSITE_METHODS)).optional(),
  collections: z.array(z.string()).min(1).optional(),
};

export const compositeSchema = z.strictObject({ product: z.string(), period, ...sources });

export const indexSchema = z
  .strictObject({
    analysis: z.enum(PERIODIC_ANALYSES),
    period,
    reference: z
      .tuple([year, year])
      .refine(([first, last]) => first <= last, 'give the earlier year first')
      .optional(),
    droughtYear: year.optional(),
    ...sources,
  })
  .refine(({ analysis, droughtYear }) => analysis !== 'mcri' || droughtYear, {
    path: ['droughtYear'],
    error: "missing. mcri needs the region's worst year of drought.",
  });

const alertSchema = z
  .strictObject({
    zones: z.string(),
    product: z.string(),
    collection: z.string().optional(),
    below: z.number().optional(),
    above: z.number().optional(),
    share: z.number().positive().max(1, 'expected a share from 0 to 1, such as 0.25'),
    withinDays: z.int().min(1).default(60),
  })
  .refine(({ below, above }) => (below === undefined) !== (above === undefined), 'give either "below" or "above"');

export const monitorSchema = z
  .strictObject({
    composites: z.array(compositeSchema).default([]),
    series: z.array(indexSchema).default([]),
    zones: z
      .record(
        plainName,
        z.strictObject({
          file: z.string().min(1),
          id: z.string().optional(),
          products: z.array(z.string()).default([]),
        }),
      )
      .default({}),
    alerts: z.record(plainName, alertSchema).default({}),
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
export type AlertRule = z.output<typeof alertSchema>;
export type IndexRequest = z.output<typeof indexSchema>;
