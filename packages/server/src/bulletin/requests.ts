import * as z from 'zod';
import { standingsSchema } from '../standings/requests.ts';

export const bulletinSchema = z.strictObject({
  zones: z.string().describe("The name of a set of zones. By default, the catalog's only one.").optional(),
  date: standingsSchema.shape.date,
});
