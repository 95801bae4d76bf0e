// The rule that a share of a zone is past a fixed bound.
// An event is a zone's coming into a rule's condition. It lasts until a later observation finds the zone out of it again.

import { unique } from '@verdigrid/core/arrays';
import { DAY_MS, localDay, localSpan, toDated } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import type { Bounds } from '@verdigrid/core/geo/grid';
import * as z from 'zod';
import type { ZoneRow } from '../zones/zone-row.ts';
import type { Alert } from './alert.ts';

/** Under cloud, a zone that merely looks better has not recovered. */
const DECISIVE_VALID_SHARE = 0.5;
/** Of a zone: the few pixels that any two clear passes differ by. */
const NEGLIGIBLE_SHARE = 0.05;
export const alertRuleSchema = z
  .strictObject({
    zones: z.string(),
    product: z.string(),
    collection: z.string().optional(),
    below: z.number().optional(),
    above: z.number().optional(),
    share: z.number().positive().max(1, 'expected a share from 0 to 1, such as 0.25'),
    withinDays: z.int().min(1).default(60),
  })
  .refine(({ below, above }) => (below === undefined) !== (above === undefined), 'give either "below" or "above"');

/** After the latest observation of a zone that counted. */
export const watchSchema = z.object({
  zone: z.string(),
  datetime: z.string(),
  isOpen: z.boolean(),
  /** An event was open at some time of that day, whose other tiles and versions may yet reopen it. */
  wasOpen: z.boolean().optional(),
  /** The most of the zone that an observation has seen during the event. */
  seen: z.number().default(0),
});

export type AlertRule = z.output<typeof alertRuleSchema>;
type Watch = z.output<typeof watchSchema>;

export interface ZoneObservation {
  row: ZoneRow;
  /** The zone's, which tells its local day. */
  bbox: Bounds;
  /** Of the zone's whole area, past the rule's bound. */
  share: number;
}

function composeAlert(
  rule: string,
  { zones, product, below, above }: AlertRule,
  { row, bbox, share }: ZoneObservation,
): Alert {
  const { zone, name, datetime, mean } = row;
  const when = unique(localSpan(toDated(row, bbox))).join(' to ');
  const text = `${name}: ${product} is ${below === undefined ? `above ${above}` : `below ${below}`} on ${Math.round(100 * share)} % of its area (${when}).`;
  return { id: fingerprint([rule, zone, text]), rule, zones, zone, name, product, datetime, share, mean, text };
}

/** Ground that was seen during the event and is hidden now, as by cloud or a swath's edge, may still be in it. */
function showsRecovery({ row, share }: ZoneObservation, rule: AlertRule, seenBefore: number): boolean {
  const hidden = seenBefore - row.valid_share;
  return row.valid_share >= DECISIVE_VALID_SHARE && (hidden < NEGLIGIBLE_SHARE || share + hidden < rule.share);
}

/** What is known of the zones after more observations, oldest first, and an alert for each event that they open. */
export function followEvents(
  id: string,
  rule: AlertRule,
  watches: readonly Watch[],
  observations: readonly ZoneObservation[],
  now: number,
): { watches: Watch[]; alerts: Alert[] } {
  const zones = new Map(watches.map((known) => [known.zone, known]));
  const alerts: Alert[] = [];
  for (const observation of observations) {
    const { zone, datetime, end_datetime: end = datetime, valid_share: seen } = observation.row;
    const known = zones.get(zone);
    // By days, because a pass's time moves as its tiles come in.
    const day = localDay(toDated(observation.row, observation.bbox));
    const knownDay = known ? localDay({ datetime: known.datetime, bbox: observation.bbox }) : '';
    const isMet = observation.share >= rule.share;
    const isStale = Date.parse(end) < now - rule.withinDays * DAY_MS || day < knownDay;
    const wasOpen = Boolean(known?.isOpen || (day === knownDay && known?.wasOpen));
    const seenBefore = wasOpen ? (known?.seen ?? 0) : 0;
    if (isStale || !(isMet || showsRecovery(observation, rule, seenBefore))) continue;
    if (isMet && !wasOpen) alerts.push(composeAlert(id, rule, observation));
    zones.set(zone, { zone, datetime, isOpen: isMet, wasOpen, seen: Math.max(seen, seenBefore) });
  }
  return { watches: [...zones.values()], alerts };
}
