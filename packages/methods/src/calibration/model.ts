// The file that `verdigrid calibrate` writes. Its formula is in the language of products, so any method runs the same way.

import { finite, parameters, variable } from '@verdigrid/core/formula/schemas';
import { versionUpTo } from '@verdigrid/core/input/format-version';
import { basisSchema } from '@verdigrid/core/products/basis';
import { toSignificant } from '@verdigrid/core/rounding';
import * as z from 'zod';

export const MODEL_FORMAT = { format: 'verdigrid-model', formatVersion: 1 } as const;

const label = z.string().max(500);
const span = z.tuple([finite, finite]);
const accuracy = z.object({
  n: z.int(),
  r2: z.number().nullable(),
  rmse: z.number(),
  bias: z.number(),
  mae: z.number(),
});

export const modelSchema = z.object({
  format: z.literal(MODEL_FORMAT.format, 'this is no model file. Make one with: verdigrid calibrate --out'),
  formatVersion: versionUpTo(MODEL_FORMAT.formatVersion),
  method: label,
  /** The field table's name, and what was measured. */
  table: label,
  response: label,
  /** Of the response, where its heading gave one. */
  unit: label.optional(),
  /** The predictors as formulas, by the names that `formula` has for them. */
  inputs: z.record(variable, z.string()),
  /** Bands that the table lacked, and for which another stood in. The same is then done in scenes. */
  stoodIn: z.array(z.string()).default([]),
  /** The products that the predictors came from. */
  basis: basisSchema.default({}),
  formula: z.string(),
  parameters,
  /** The least and the greatest of each input, and of the response. */
  domain: z.record(variable, span),
  observed: span,
  fitted: accuracy,
  crossValidated: accuracy.extend({ folds: z.int(), group: label.optional() }).optional(),
});

export type Model = z.output<typeof modelSchema>;

export function describeDomain({ domain, inputs }: Model): string {
  const rounded = (value: number): number => toSignificant(value, 3);
  return Object.entries(domain)
    .map(([name, ends]) => `${inputs[name]} is from ${ends.map(rounded).join(' to ')}`)
    .join(' and ');
}
