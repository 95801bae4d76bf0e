import * as z from 'zod';
import { format, interval } from '../http/parameters.ts';

export const zonesSchema = z.strictObject({
  zone: z.string().describe("Gives this zone's history, in place of each zone's latest row.").optional(),
  datetime: interval.optional(),
  collection: z.string().describe('By default, the scenes of all sensors.').optional(),
  format,
});

export const waterSchema = zonesSchema.omit({ collection: true });
