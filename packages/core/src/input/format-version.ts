import * as z from 'zod';

/** A stored format is read up to the version that is written. A later one is refused, and never altered. */
export function versionUpTo(latest: number): z.ZodNumber {
  return z.int().max(latest, 'it was written by a newer verdigrid. Upgrade this one.');
}
