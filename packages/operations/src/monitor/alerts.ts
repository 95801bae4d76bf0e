// Keeps each rule's events in the catalog, and sees that each alert is sent once.

import { randomUUID } from 'node:crypto';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { type AlertRule, followEvents, watchSchema, type ZoneObservation } from '@verdigrid/methods/alerts/fixed-bound';
import { FORMAT_VERSION, formatVersionSchema } from '@verdigrid/stac/catalog/documents';
import { ALERTS, keySegment } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';

/** A sender that has not finished by then has crashed. */
const CLAIM_MS = 5 * 60_000;

const alertSchema: z.ZodType<Alert> = z.object({
  id: z.string(),
  rule: z.string(),
  zones: z.string(),
  zone: z.string(),
  name: z.string(),
  product: z.string(),
  datetime: z.string(),
  share: z.number(),
  mean: z.number().nullable(),
  text: z.string(),
});

const stateSchema = z.object({
  formatVersion: formatVersionSchema,
  zones: z.array(watchSchema),
  unsent: z.array(
    z.object({ alert: alertSchema, claim: z.object({ token: z.string(), time: z.number() }).optional() }),
  ),
});

type State = z.infer<typeof stateSchema>;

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
    const { watches, alerts } = followEvents(id, rule, state.zones, observations, mine.time);
    const waiting: State['unsent'] = [...state.unsent, ...alerts.map((alert) => ({ alert }))];
    return {
      ...state,
      zones: watches,
      unsent: waiting.map(({ alert, claim }) => ({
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
