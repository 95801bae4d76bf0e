// Sees that each event is told once, however its start and end move as scenes come in.

import { groupBy } from '@verdigrid/core/arrays';
import { DAY_MS, PASS_MS } from '@verdigrid/core/days';
import { allEvents, type RuleState, type StoredEvent } from './alert-store.ts';

/** A sender that has not finished by then has crashed. */
const CLAIM_MS = 5 * 60_000;

type Unsent = RuleState['unsent'];
export type Claim = NonNullable<Unsent[0]['claim']>;

const lastsThrough = ({ start, day, end }: StoredEvent, other: string): boolean =>
  other >= start && (other <= day || end === null || other < end);

/**
 * Oldest first. An event has been told if a notice's day falls within it. So it has if a notice of no event falls in the
 * gap just before it, as when the scene that raised the notice was reprocessed to cloud. One last seen long ago never is.
 */
export function untoldEvents({ years, told, toldUntil }: RuleState, withinDays: number, now: number): StoredEvent[] {
  const events = allEvents(years);
  const byZone = groupBy(events, ({ zone }) => zone);
  const notices = groupBy(told, ([zone]) => zone);
  // A pass's time moves a little as its tiles come in.
  const until = new Map(toldUntil.map(([zone, time]) => [zone, Date.parse(time) + PASS_MS]));
  const tellsOf = (event: StoredEvent, day: string): boolean =>
    lastsThrough(event, day) ||
    (day > event.before && day < event.start && !byZone.get(event.zone)?.some((other) => lastsThrough(other, day)));
  const isTold = (event: StoredEvent): boolean =>
    Date.parse(event.datetime) < (until.get(event.zone) ?? -Infinity) ||
    (notices.get(event.zone) ?? []).some(([, day]) => tellsOf(event, day));
  const isRecent = ({ latest }: StoredEvent): boolean => Date.parse(latest) + DAY_MS > now - withinDays * DAY_MS;
  return events
    .filter((event) => isRecent(event) && !isTold(event))
    .sort((a, b) => a.datetime.localeCompare(b.datetime));
}

/** Takes those that no one else is sending. */
export function claimNotices(unsent: Unsent, mine: Claim): Unsent {
  return unsent.map(({ alert, claim }) => ({
    alert,
    claim: claim && claim.time > mine.time - CLAIM_MS ? claim : mine,
  }));
}

/** Drops those that were sent, and leaves the rest to whoever comes next. */
export function releaseNotices(unsent: Unsent, mine: Claim, sent: ReadonlySet<string>): Unsent {
  return unsent
    .filter(({ alert }) => !sent.has(alert.id))
    .map((entry) => (entry.claim?.token === mine.token ? { alert: entry.alert } : entry));
}
