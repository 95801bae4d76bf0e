import { day } from '@verdigrid/operations/options/values';
import * as z from 'zod';
import { format } from '../http/parameters.ts';
import { mosaicSchema } from '../maps/requests.ts';

const zone = z.string().describe("A zone's id.");
const date = day.describe('By default, the last day on which a zone was seen clear.').optional();

export const standingsSchema = z.strictObject({ date, format });
export const courseSchema = z.strictObject({ zone, date });
export const patchesSchema = z.strictObject({
  zone,
  date: day.describe("The zone's latest clear view up to this day is taken.").optional(),
});
export const pictureSchema = mosaicSchema.extend({ zone });
