// The rule that a share of a zone is past a fixed bound.
// An event begins only on what one observation sees, so cloud cannot cause it. Ground under cloud keeps its last known
// state until the event ends, so cloud cannot repeat it.

import { DAY_MS, dayAfter } from '@verdigrid/core/days';
import { counted } from '@verdigrid/core/plural';
import { percent } from '@verdigrid/core/rounding';
import * as z from 'zod';
import { type Period, seasonSchema, yearlySeasons } from '../series/periods.ts';
import type { Ground } from '../zones/ground.ts';
import { boundName, PATCHES, type PatchShares, packPatches, unpackPatches } from '../zones/patches.ts';
import { type Detector, type Findings, type Observation, RULE_KEYS, type ZoneEvent, type ZoneSeries } from './kind.ts';
import { figure } from './wording.ts';

/** Of a zone. Patches place hidden ground only this well, so a recovery that rests on them must be by more. */
const PATCH_ERROR = 0.02;
/** Ground that stays hidden for longer is not under cloud: the scenes or the product no longer cover it. */
const MEMORY_DAYS = 180;

export const fixedBoundSchema = z
  .strictObject({
    ...RULE_KEYS,
    against: z.literal('bound').optional(),
    below: z.number().optional(),
    above: z.number().optional(),
    share: z.number().positive().max(1, 'expected a share from 0 to 1, such as 0.25'),
    season: seasonSchema.optional(),
  })
  .refine(({ below, above }) => (below === undefined) !== (above === undefined), 'give either "below" or "above"');

type Rule = z.output<typeof fixedBoundSchema>;

/** For each patch: what was past the bound when last seen, and the most of it that one observation has seen. */
interface Known {
  past: PatchShares;
  extent: PatchShares;
}

interface Carried {
  past: string;
  extent: string;
  open: ZoneEvent;
}

const toKnown = ({ past, extent }: Partial<Carried> = {}): Known => ({
  past: unpackPatches(past),
  extent: unpackPatches(extent),
});

/**
 * Brings `known` up to date, and gives the share of the zone that is hidden now and was last seen past the bound.
 * Within a patch, what is hidden is taken to be the ground that was past it.
 */
function remember(known: Known, ground: Ground, seenShare: number): number {
  const [seen, past] = [unpackPatches(ground.seen), unpackPatches(ground.past)];
  const hidden = known.past.map((share, i) => Math.min(share, Math.max(0, (known.extent[i] ?? 0) - (seen[i] ?? 0))));
  const total = hidden.reduce((sum, share) => sum + share, 0);
  // Grids differ in which patch gets a pixel, but no more can be hidden than was not seen.
  const scale = total > 0 ? Math.min(1, (1 - seenShare) / total) : 0;
  for (let i = 0; i < PATCHES; i++) {
    known.extent[i] = Math.max(seen[i] ?? 0, known.extent[i] ?? 0);
    known.past[i] = (past[i] ?? 0) + (hidden[i] ?? 0) * scale;
  }
  return total * scale;
}

/** The rule's season that a day is in, if it is in one. A rule without seasons has one that never ends. */
function seasonAround({ season }: Rule, day: string): Period | undefined {
  return season === undefined ? { from: '', to: '~' } : yearlySeasons(season, { from: day, to: day })[0];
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
  const before: Carried | undefined = carried ? JSON.parse(carried) : undefined;
  let known = toKnown(before);
  let open = before?.open;
  const events = open ? [open] : [];
  for (const { ground, ...figures } of observations) {
    if (!ground) continue;
    const observation = { ...figures, ground: { share: ground.share } };
    const { day } = observation;
    const lastDay = (open && seasonAround(rule, open.start.day)?.to) ?? '~';
    if (open && day > lastDay) {
      open.end = { ...observation, day: dayAfter(lastDay) };
      open = undefined;
      known.past.fill(0);
    }
    if (!seasonAround(rule, day)) continue;

    if (open?.latest && Date.parse(day) - Date.parse(open.latest.lastDay) > MEMORY_DAYS * DAY_MS) known = toKnown();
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
  if (!open) return { events };
  const next: Carried = { past: packPatches(known.past), extent: packPatches(known.extent), open };
  return { events, carried: JSON.stringify(next) };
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
  const { below, above, share, season } = rule;
  return {
    against: 'bound',
    condition: [below, above, share, ...(season ? [season] : [])],
    lookbackDays: 0,
    bound: { below, above },
    detect: (zones) => detect(rule, zones),
  };
}
