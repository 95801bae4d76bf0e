// A rule's state in format 1 had each zone's latest observation, and no events. What it had told is not told again.

import { groupBy, unique } from '@verdigrid/core/arrays';
import { PASS_MS } from '@verdigrid/core/days';
import { readDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import {
  ALERTS_VERSION,
  allEvents,
  type FirstState,
  type ReplayedYear,
  type RuleLabel,
  type RuleState,
  stateKey,
  storedStateSchema,
  toAlert,
} from './alert-store.ts';
import type { Rule } from './rules.ts';

/** Format 1 kept no ground. These observations must be measured again, for its open and unsent events to go on. */
export async function timesToMeasureAgain(catalog: Storage, rule: Rule): Promise<string[]> {
  const stored = await readDocument(catalog, stateKey(rule), storedStateSchema);
  if (stored?.formatVersion !== 1) return [];
  const wanted = [...stored.zones.filter(({ isOpen }) => isOpen), ...stored.unsent.map(({ alert }) => alert)];
  return unique(wanted.map(({ datetime }) => datetime));
}

/** A notice that was waiting keeps its id, and gains what notices have now from the event that had begun by then. */
export function upgradeState(first: FirstState | undefined, label: RuleLabel, years: ReplayedYear[]): RuleState {
  const { zones = [], unsent = [] } = first ?? {};
  const events = groupBy(allEvents(years), ({ zone }) => zone);
  return {
    formatVersion: ALERTS_VERSION,
    years,
    told: [],
    toldUntil: zones.map(({ zone, datetime }) => [zone, datetime]),
    unsent: unsent.flatMap(({ alert: { id, zone, datetime }, ...rest }) => {
      const event = events.get(zone)?.findLast((other) => Date.parse(other.datetime) < Date.parse(datetime) + PASS_MS);
      return event ? [{ ...rest, alert: { ...toAlert(label, event), id } }] : [];
    }),
  };
}
