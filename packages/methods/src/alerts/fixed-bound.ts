// The rule that a share of a zone is past a fixed bound.
// An event begins only on what one observation sees, so cloud cannot cause it. Ground under cloud keeps its last known
// state until the event ends, so cloud cannot repeat it.

import { counted } from '@verdigrid/core/plural';
import * as z from 'zod';
import type { Ground } from '../zones/ground.ts';
import { boundName, PATCHES, type PatchShares, packPatches, unpackPatches } from '../zones/patches.ts';
import { type Detector, type Findings, type Observation, RULE_KEYS, type ZoneEvent, type ZoneSeries } from './kind.ts';
import { figure, percent } from './wording.ts';

/** Of a zone. Patches place hidden ground only this well, so a recovery that rests on them must be by more. */
const PATCH_ERROR = 0.02;

export const fixedBoundSchema = z
  .strictObject({
    ...RULE_KEYS,
    against: z.literal('bound').optional(),
    below: z.number().optional(),
    above: z.number().optional(),
    share: z.number().positive().max(1, 'expected a share from 0 to 1, such as 0.25'),
  })
  .refine(({ below, above }) => (below === undefined) !== (above === undefined), 'give either "below" or "above"');

type Rule = z.output<typeof fixedBoundSchema>;

/** For each patch: what was past the bound when last seen, and the most that has been seen since any was. */
interface Known {
  past: PatchShares;
  extent: PatchShares;
}

interface Carried {
  past: string;
  extent: string;
  open: ZoneEvent | undefined;
}

/** Brings `known` up to date, and gives the share of the zone that is hidden now and was last seen past the bound. */
function remember(known: Known, ground: Ground, seenShare: number): number {
  if (ground.seen === undefined) {
    known.past.fill(0);
    return 0;
  }
  const [seen, past] = [unpackPatches(ground.seen), unpackPatches(ground.past)];
  const hidden = known.past.map((share, i) => Math.min(share, Math.max(0, (known.extent[i] ?? 0) - (seen[i] ?? 0))));
  const total = hidden.reduce((sum, share) => sum + share, 0);
  // Grids differ in which patch gets a pixel, but no more can be hidden than was not seen.
  const scale = total > 0 ? Math.min(1, (1 - seenShare) / total) : 0;
  for (let i = 0; i < PATCHES; i++) {
    const kept = (hidden[i] ?? 0) * scale;
    known.extent[i] = Math.max(seen[i] ?? 0, kept > 0 ? (known.extent[i] ?? 0) : 0);
    known.past[i] = (past[i] ?? 0) + kept;
  }
  return total * scale;
}

function openEvent(rule: Rule, zone: string, observation: Observation, share: number): ZoneEvent {
  const { mean, seen } = observation;
  const ofSeen = seen < 0.995 ? `Of that part, ${percent(share / seen)} is ${boundName(rule)}. ` : '';
  return {
    zone,
    start: observation,
    confirmed: observation,
    value: share,
    expected: rule.share,
    finding: `${rule.product} is ${boundName(rule)} on ${percent(share)} of its area`,
    detail: `${ofSeen}The mean is ${figure(mean)}, and the rule alerts from ${percent(rule.share)} of the area.`,
  };
}

function followZone(rule: Rule, { id, observations, carried }: ZoneSeries): { events: ZoneEvent[]; carried?: string } {
  const before: Partial<Carried> = carried ? JSON.parse(carried) : {};
  const known = { past: unpackPatches(before.past), extent: unpackPatches(before.extent) };
  let { open } = before;
  const events = open ? [open] : [];
  for (const { ground, ...figures } of observations) {
    if (!ground) continue;
    const observation = { ...figures, ground: { share: ground.share } };
    const hidden = remember(known, ground, observation.seen);
    if (ground.share >= rule.share) {
      if (!open) {
        open = openEvent(rule, id, observation, ground.share);
        events.push(open);
      }
      open.latest = observation;
    } else if (open && ground.share + hidden + Math.min(hidden, PATCH_ERROR) < rule.share) {
      open.end = observation;
      open = undefined;
    }
  }
  const past = packPatches(known.past);
  if (!past && !open) return { events };
  return { events, carried: JSON.stringify({ past, extent: packPatches(known.extent), open } satisfies Carried) };
}

function detect(rule: Rule, zones: readonly ZoneSeries[]): Findings {
  const followed = zones.map((zone) => ({ id: zone.id, ...followZone(rule, zone) }));
  const unseen = zones.filter(({ observations }) => observations.every(({ seen }) => seen < rule.share)).length;
  const reason = `In ${counted(unseen, 'zone')} of ${zones.length}, no observation of the latest year has seen the ${percent(rule.share)} that the rule needs. Check that the scenes cover them, or lower "share".`;
  return {
    events: followed.flatMap(({ events }) => events),
    reasons: unseen > 0 ? [reason] : [],
    carried: new Map(followed.flatMap(({ id, carried }) => (carried ? [[id, carried]] : []))),
  };
}

export function fixedBound(rule: Rule): Detector {
  const { below, above, share } = rule;
  return {
    against: 'bound',
    condition: [below, above, share],
    lookbackDays: 0,
    bound: { below, above },
    detect: (zones) => detect(rule, zones),
  };
}
