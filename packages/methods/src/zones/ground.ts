import * as z from 'zod';
import type { Distribution } from './distribution.ts';
import { type Bound, boundName, type PatchTally, packPatches } from './patches.ts';
import { areaShare } from './row.ts';
import type { Zone } from './zones.ts';

/** How much of a zone was past a bound in one pass, and where. */
export const groundSchema = z.object({
  /** Of the zone's whole area. */
  share: z.number(),
  /** Packed patches. */
  seen: z.string().optional(),
  past: z.string().optional(),
});

export type Ground = z.infer<typeof groundSchema>;

/** By the name of each bound. `values` and `tally` are absent where nothing was seen. */
export function groundByBound(
  zone: Zone,
  bounds: readonly Bound[],
  values: Distribution | undefined,
  tally: PatchTally | undefined,
): Record<string, Ground> {
  const describe = (bound: Bound, index: number): Ground => {
    if (!values || !tally?.past[index]) return { share: 0 };
    const share = areaShare(zone, values.hectaresPast(bound));
    return { share, seen: packPatches(tally.seen), past: packPatches(tally.past[index]) };
  };
  return Object.fromEntries(bounds.map((bound, index) => [boundName(bound), describe(bound, index)]));
}
