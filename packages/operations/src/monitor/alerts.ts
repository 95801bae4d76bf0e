// An event is a zone's coming into a rule's condition. It lasts until a later observation finds the zone out of it again.

import { randomUUID } from 'node:crypto';
import { DAY_MS } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { ALERTS, keySegment } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';
import type { AlertRule } from '../config/monitor.ts';

/** Under cloud, a zone that merely looks better has not recovered. */
const DECISIVE_VALID_SHARE = 0.5;
/** Of a zone: the few pixels that any two clear passes differ by. */
const NEGLIGIBLE_SHARE = 0.05;
/** A sender that has not finished by then has crashed. */
const CLAIM_MS = 5 * 60_000;

const alertSchema = z.object({
  /** The same on any repeat. */
  id: z.string(),
  rule: z.string(),
  zones: z.string(),
  zone: z.string(),
  name: z.string(),
  product: z.string(),
  datetime: z.string(),
  /** Of the zone's whole area, past the rule's bound. */
  share: z.number(),
  mean: z.number().nullable(),
  text: z.string(),
});

/** After the latest observation of a zone that counted. */
const watchSchema = z.object({
  zone: z.string(),
  datetime: z.string(),
  isOpen: z.boolean(),
  /** An event was open at some time of that day, whose other tiles and versions may yet reopen it. */
  wasOpen: z.boolean().optional(),
  /** The most of the zone that an observation has seen during the event. */
  seen: z.number().default(0),
});

const stateSchema = z.object({
  formatVersion: formatVersionSchema,
  zones: z.array(watchSchema),
  unsent: z.array(
    z.object({ alert: alertSchema, claim: z.object({ token: z.string(), time: z.number() }).optional() }),
  ),
});

export type Alert = z.infer<typeof alertSchema>;
type State = z.infer<typeof stateSchema>;

export interface ZoneObservation {
  row: ZoneRow;
  share: number;
}

function composeAlert(
  rule: string,
  { zones, product, below, above }: AlertRule,
  { row, share }: ZoneObservation,
): Alert {
  const { zone, name, datetime, mean } = row;
  const when = [datetime, row.end_datetime ?? []]
    .flat()
    .map((time) => time.slice(0, 10))
    .join(' to ');
  const text = `${name}: ${product} is ${below === undefined ? `above ${above}` : `below ${below}`} on ${Math.round(100 * share)} % of its area (${when}).`;
  return { id: fingerprint([rule, zone, text]), rule, zones, zone, name, product, datetime, share, mean, text };
}

/** Ground that was seen during the event and is hidden now, as by cloud or a swath's edge, may still be in it. */
function showsRecovery({ row, share }: ZoneObservation, rule: AlertRule, seenBefore: number): boolean {
  const hidden = seenBefore - row.valid_share;
  return row.valid_share >= DECISIVE_VALID_SHARE && (hidden < NEGLIGIBLE_SHARE || share + hidden < rule.share);
}

function afterObservations(
  state: State,
  id: string,
  rule: AlertRule,
  observations: readonly ZoneObservation[],
  now: number,
): State {
  const zones = new Map(state.zones.map((known) => [known.zone, known]));
  const unsent = [...state.unsent];
  for (const observation of observations) {
    const { zone, datetime, end_datetime: end = datetime, valid_share: seen } = observation.row;
    const known = zones.get(zone);
    // By days, because a pass's time moves as its tiles come in.
    const [day, knownDay] = [datetime.slice(0, 10), known?.datetime.slice(0, 10) ?? ''];
    const isMet = observation.share >= rule.share;
    const isStale = Date.parse(end) < now - rule.withinDays * DAY_MS || day < knownDay;
    const wasOpen = Boolean(known?.isOpen || (day === knownDay && known?.wasOpen));
    const seenBefore = wasOpen ? (known?.seen ?? 0) : 0;
    if (isStale || !(isMet || showsRecovery(observation, rule, seenBefore))) continue;
    if (isMet && !wasOpen) unsent.push({ alert: composeAlert(id, rule, observation) });
    zones.set(zone, { zone, datetime, isOpen: isMet, wasOpen, seen: Math.max(seen, seenBefore) });
  }
  return { ...state, zones: [...zones.values()], unsent };
}

/** `observations` are oldest first. Safe to repeat, and to run at once from several places. */
export async function raiseAlerts(
  catalog: Storage,
  id: string,
  rule: AlertRule,
  observations: readonly ZoneObservation[],
  send: (alert: Alert) => Promise<void>,
): Promise<void> {
  // A rule that is edited starts afresh, so that an event of the old one cannot hide one of the new.
  const condition = fingerprint([rule.zones, rule.product, rule.collection, rule.below, rule.above, rule.share]);
  const change = (edit: (state: State) => State): Promise<State> =>
    updateDocument(
      catalog,
      `${ALERTS}${keySegment(id)}-${condition}.json`,
      stateSchema,
      (current = { formatVersion: FORMAT_VERSION, zones: [], unsent: [] }) => edit(current),
    );
  const mine = { token: randomUUID(), time: Date.now() };
  const { unsent } = await change((state) => {
    const next = afterObservations(state, id, rule, observations, mine.time);
    return {
      ...next,
      unsent: next.unsent.map(({ alert, claim }) => ({
        alert,
        claim: claim && claim.time > mine.time - CLAIM_MS ? claim : mine,
      })),
    };
  });

  const claimed = unsent.filter(({ claim }) => claim?.token === mine.token);
  const sent = new Set<string>();
  try {
    for (const { alert } of claimed) {
      await send(alert);
      sent.add(alert.id);
    }
  } finally {
    const released = (entry: State['unsent'][0]): State['unsent'][0] =>
      entry.claim?.token === mine.token ? { alert: entry.alert } : entry;
    if (claimed.length > 0)
      await change((state) => ({
        ...state,
        unsent: state.unsent.filter(({ alert }) => !sent.has(alert.id)).map(released),
      }));
  }
}
