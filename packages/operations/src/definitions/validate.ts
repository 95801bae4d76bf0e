import { at, groupBy } from '@verdigrid/core/arrays';
import { asUsage } from '@verdigrid/core/errors';
import { measureAccuracy } from '@verdigrid/methods/calibration/accuracy';
import type { Accuracy } from '@verdigrid/methods/calibration/scores';
import * as z from 'zod';
import { type FieldData, readFieldData } from '../ground-data/field-data.ts';
import { TABLE_OPTIONS, tableArgument } from '../ground-data/options.ts';
import { defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import type { ValidationResult } from '../results.ts';

function judge(rows: FieldData['rows']): Accuracy {
  return measureAccuracy(
    rows.map(({ y }) => y),
    rows.map(({ x }) => at(x, 0)),
  );
}

export default defineOperation({
  name: 'validate',
  summary: "compare predictions, or a catalog's product, with ground values",
  options: z.strictObject({
    table: tableArgument,
    observed: flag(z.string(), 'column', 'the ground values'),
    predicted: flag(z.string(), 'column', 'the predictions: a column, a formula, or a product'),
    group: flag(z.string().optional(), 'column', 'also report each group'),
    ...TABLE_OPTIONS,
  }),
  async perform(options, context): Promise<ValidationResult> {
    const { table, observed, predicted } = options;
    const { rows, dropped } = await asUsage(() =>
      readFieldData(table, [observed, '--observed'], [[predicted, '--predicted']], options, context.notice),
    );
    const groups = [...groupBy(rows, ({ group = '' }) => group)].map(([group, own]) => ({ group, ...judge(own) }));
    return { ...judge(rows), ...(options.group && { groups }), dropped };
  },
});
