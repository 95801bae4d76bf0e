// The numbers, curves and names that configs and model files give to formulas.
import * as z from 'zod';

export const MAX_KNOTS = 256;

export const finite = z.number().min(-1e30).max(1e30);
export const rangeSchema = z
  .tuple([finite, finite])
  .refine(([low, high]) => low < high, 'give the low end first, then a higher one');
export const variable = z.string().regex(/^[\p{L}_][\p{L}\p{N}_]*$/u, 'name it with letters, digits and "_"');

const knots = z
  .array(z.tuple([finite, finite]))
  .min(2)
  .max(MAX_KNOTS)
  .refine(
    (points) => points.every(([x], i) => x > (points[i - 1]?.[0] ?? -Infinity)),
    'list the points in rising order of x',
  );

export const parameters = z.record(
  variable,
  z.union([finite, knots], 'expected a number, or a curve as a list of [x, y] points in rising order of x'),
);
