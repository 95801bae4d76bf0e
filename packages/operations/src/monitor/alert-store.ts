// Alerts in the catalog: a list of the rules, and for each rule a file of its events and of the notices sent.

import { fingerprint } from '@verdigrid/core/fingerprint';
import { versionUpTo } from '@verdigrid/core/input/format-version';
import { readDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Alert, RuleStatus } from '@verdigrid/methods/alerts/alert';
import { ALERTS } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';

export const ALERTS_VERSION = 2;
/** A rule's own file has a hash in its name, so none can take this one. */
export const RULES_KEY = `${ALERTS}rules.json`;

const listedRuleSchema = z.object({
  rule: z.string(),
  against: z.string(),
  zones: z.string(),
  product: z.string(),
  /** Absent for a rule on scenes. */
  collection: z.string().optional(),
  /** For a rule on the scenes of one collection. The ranking reads the same. */
  sceneCollection: z.string().optional(),
  /** Its file's name, beside this one. */
  file: z.string().regex(/^[\w.~-]+\.json$/),
  open: z.number(),
  reasons: z.array(z.string()),
});

export const ruleListSchema = z.object({
  formatVersion: versionUpTo(ALERTS_VERSION),
  rules: z.array(listedRuleSchema),
});

const eventSchema = z.object({
  zone: z.string(),
  name: z.string(),
  datetime: z.string(),
  /** The local day of the last observation before it that saw as much of the zone. */
  before: z.string(),
  /** Local days: of its start, of its confirmation, of its latest sighting and of its end. */
  start: z.string(),
  day: z.string(),
  latest: z.string(),
  end: z.string().nullable(),
  value: z.number(),
  expected: z.number(),
  share: z.number(),
  valid_share: z.number(),
  mean: z.number(),
  text: z.string(),
});

const yearSchema = z.object({
  year: z.number(),
  /** Of all that the year was replayed from. */
  stamp: z.string(),
  /** Those that lasted into it, as they stood at its end. */
  events: z.array(eventSchema),
  carried: z.array(z.tuple([z.string(), z.string()])),
  reasons: z.array(z.string()),
});

type StoredNotice = Omit<Alert, 'day'> & Partial<Pick<Alert, 'day'>>;

const unsentSchema = <Notice extends Pick<Alert, 'text'>>() =>
  z.array(
    z.object({
      alert: z.custom<Notice>((alert) => typeof (alert as Notice | undefined)?.text === 'string'),
      claim: z.object({ token: z.string(), time: z.number() }).optional(),
    }),
  );

const firstStateSchema = z.object({
  formatVersion: z.literal(1),
  /** Each zone's latest observation that counted. */
  zones: z.array(z.object({ zone: z.string(), datetime: z.string(), isOpen: z.boolean() })),
  unsent: unsentSchema<Pick<Alert, 'id' | 'zone' | 'datetime' | 'text'>>(),
});

const stateSchema = z.object({
  formatVersion: z.literal(ALERTS_VERSION),
  years: z.array(yearSchema),
  /** Each notice's zone, and the day of the observation that confirmed it. */
  told: z.array(z.tuple([z.string(), z.string()])),
  /** From format 1: for a zone, the time up to which all has been told. */
  toldUntil: z.array(z.tuple([z.string(), z.string()])),
  unsent: unsentSchema<StoredNotice>(),
  /** Each zone's crop, where the rule goes by one. The ranking compares the same zones as the rule. */
  groups: z.array(z.tuple([z.string(), z.string()])).optional(),
});

export const storedStateSchema = z
  .looseObject({ formatVersion: versionUpTo(ALERTS_VERSION) })
  .pipe(z.discriminatedUnion('formatVersion', [firstStateSchema, stateSchema]));

export type ListedRule = z.infer<typeof listedRuleSchema>;
export type StoredEvent = z.infer<typeof eventSchema>;
export type ReplayedYear = z.infer<typeof yearSchema>;
export type RuleState = z.infer<typeof stateSchema>;
export type StoredState = z.infer<typeof storedStateSchema>;
export type FirstState = z.infer<typeof firstStateSchema>;
export type RuleLabel = Omit<ListedRule, 'open' | 'reasons'>;

export const stateKey = ({ file }: Pick<RuleLabel, 'file'>): string => ALERTS + file;

/** An event that lasts into another year stands in both, and the later knows more of it. */
export function allEvents(years: readonly ReplayedYear[]): StoredEvent[] {
  const events = years.flatMap((year) => year.events);
  return [...new Map(events.map((event) => [`${event.start} ${event.datetime} ${event.zone}`, event])).values()];
}

export function toAlert({ rule, against, zones, product, collection, file }: RuleLabel, event: StoredEvent): Alert {
  const { day: lastDay, before: _before, latest: _latest, ...shown } = event;
  const { zone, datetime, name, end } = shown;
  // The dashboard and the ranking know a period by its first day.
  const day = collection ? datetime.slice(0, 10) : lastDay;
  // Of that day or period alone, so that the view has the alert's own figures.
  const when: Record<string, string> = collection ? { collection, date: day } : { date: day, days: '1' };
  const link = `/#${new URLSearchParams({ product, zones, zone, ...when })}`;
  const text = `${name}: ${shown.text}${end === null ? '' : ` It was over by ${end}.`}`;
  return { id: fingerprint([file, zone, datetime]), rule, against, zones, product, ...shown, day, text, link };
}

/** A notice that was stored without its day has it in its link. */
export function withDay(notice: StoredNotice): Alert {
  const { day, link, datetime } = notice;
  return { ...notice, day: day ?? new URLSearchParams(link.split('#')[1]).get('date') ?? datetime.slice(0, 10) };
}

/** `site` has no path, as in https://example.org. */
export const withSite = (alert: Alert, site: string): Alert => ({ ...alert, link: site + alert.link });

export async function listRules(catalog: Storage): Promise<ListedRule[]> {
  return (await readDocument(catalog, RULES_KEY, ruleListSchema))?.rules ?? [];
}

export const ruleStatus = ({ rule, open, reasons }: ListedRule): RuleStatus => ({ rule, open, reasons });

export async function readAlerts(catalog: Storage, rule: RuleLabel): Promise<Alert[]> {
  const state = await readDocument(catalog, stateKey(rule), storedStateSchema);
  return state?.formatVersion === ALERTS_VERSION ? allEvents(state.years).map((event) => toAlert(rule, event)) : [];
}

export async function readGroups(catalog: Storage, rule: RuleLabel): Promise<Map<string, string>> {
  const state = await readDocument(catalog, stateKey(rule), storedStateSchema);
  return new Map(state?.formatVersion === ALERTS_VERSION ? state.groups : []);
}
