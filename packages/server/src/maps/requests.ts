// The parameters of tiles and of a point's history.
import { rampSchema } from '@verdigrid/core/products/ramps';
import * as z from 'zod';
import { format, interval, latitude, listed, longitude, names, numeric } from '../http/parameters.ts';
import { MAX_ZOOM } from '../tiles/mercator.ts';

const index = numeric(z.int().min(0));

export const tileSchema = z
  .object({
    z: numeric(z.int().min(0).max(MAX_ZOOM)),
    x: index,
    y: z.preprocess((name) => String(name).replace(/\.png$/, ''), index),
  })
  .superRefine((tile, context) => {
    for (const axis of ['x', 'y'] as const) {
      if (tile[axis] >= 2 ** tile.z)
        context.addIssue({
          code: 'custom',
          path: [axis],
          message: `at zoom ${tile.z} it must be under ${2 ** tile.z}`,
        });
    }
  });

const bound = numeric(z.number());
const selection = { datetime: interval.optional(), collections: names.optional() };

export const styleSchema = z.strictObject({
  rescale: listed(z.tuple([bound, bound], 'expected two numbers, as in 0,1'))
    .refine(([low, high]) => low < high, 'the first number must be the lower')
    .describe("The values at the ramp's two ends, in the product's unit.")
    .optional(),
  ramp: rampSchema.optional(),
});

export const mosaicSchema = styleSchema.extend(selection);

export const pointSchema = z.strictObject({
  lon: longitude,
  lat: latitude,
  ...selection,
  format,
});
