// Brings the rules' events in the catalog up to date, and sends what is new.

import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { unique } from '@verdigrid/core/arrays';
import { suggest } from '@verdigrid/core/input/suggest';
import { readDocument, updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { ALERTS } from '@verdigrid/stac/catalog/layout';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import {
  ALERTS_VERSION,
  type ListedRule,
  RULES_KEY,
  type RuleLabel,
  type RuleState,
  ruleListSchema,
  type StoredState,
  stateKey,
  storedStateSchema,
  toAlert,
} from './alert-store.ts';
import { claimNotices, releaseNotices, untoldEvents } from './notices.ts';
import { replayYears } from './replay.ts';
import type { Rule, ZoneSet } from './rules.ts';

export interface Alerter {
  catalog: Storage;
  /** Without it, events are kept, and their notices are left to whoever has one. */
  send?: ((alert: Alert) => Promise<void>) | undefined;
  /** What stands in the way of every rule. */
  reasons?: readonly string[] | undefined;
}

function upgraded(stored: StoredState | undefined): RuleState {
  if (stored?.formatVersion === ALERTS_VERSION) return stored;
  const { zones = [], unsent = [] } = stored ?? {};
  return {
    formatVersion: ALERTS_VERSION,
    years: [],
    told: [],
    toldUntil: zones.map(({ zone, datetime }) => [zone, datetime]),
    unsent,
  };
}

/** Format 1 kept no ground. These observations of its open events must be measured again, for the events to go on. */
export async function timesToMeasureAgain(catalog: Storage, { file }: Rule): Promise<string[]> {
  const stored = await readDocument(catalog, ALERTS + file, storedStateSchema);
  return stored?.formatVersion === 1
    ? unique(stored.zones.flatMap(({ isOpen, datetime }) => (isOpen ? datetime : [])))
    : [];
}

/** Why the catalog has nothing for a rule to judge, if it has not. */
function missingSource({ product, collection }: Rule, entries: readonly IndexEntry[]): string | undefined {
  const holding = entries.filter(({ products }) => products.includes(product));
  if (holding.some((entry) => (collection === undefined ? !entry.kind : entry.collection === collection)))
    return undefined;
  const others = unique(holding.map((entry) => entry.collection)).sort();
  if (others.length === 0)
    return `The catalog has no ${product} yet. It needs more scenes, or a period that has ended.`;
  return collection === undefined
    ? `No scene has ${product}. Give the rule one of these as its "collection": ${others.join(', ')}.`
    : `The catalog has no ${product} in the collection "${collection}". ${suggest(collection, others)}`;
}

async function followRule(
  { catalog, send, reasons: common = [] }: Alerter,
  set: ZoneSet,
  rule: Rule,
  entries: readonly IndexEntry[],
): Promise<ListedRule> {
  const { name, file, product, collection, detector, withinDays } = rule;
  const made = entries.find((entry) => entry.kind && entry.collection === collection)?.collection;
  const label: RuleLabel = {
    rule: name,
    against: detector.against,
    zones: set.name,
    product,
    ...(made && { collection: made }),
    file,
  };
  const change = async (edit: (state: RuleState) => RuleState | Promise<RuleState>): Promise<RuleState> =>
    upgraded(
      await updateDocument<StoredState>(catalog, stateKey(label), storedStateSchema, (stored) =>
        edit(upgraded(stored)),
      ),
    );

  const mine = { token: randomUUID(), time: Date.now() };
  // The rows are read within the update, so that a writer who saw fewer of them cannot undo it.
  const { years, unsent } = await change(async (state) => {
    const years = await replayYears(catalog, set, rule, made, state.years);
    const replayed = isDeepStrictEqual(years, state.years) ? state : { ...state, years };
    mine.time = Date.now();
    const untold = send ? untoldEvents(replayed, withinDays, mine.time) : [];
    if (!send || untold.length + state.unsent.length === 0) return replayed;
    return {
      ...replayed,
      told: [...state.told, ...untold.map(({ zone, day }): [string, string] => [zone, day])],
      unsent: claimNotices([...state.unsent, ...untold.map((event) => ({ alert: toAlert(label, event) }))], mine),
    };
  });

  const claimed = unsent.filter(({ claim }) => claim?.token === mine.token);
  const sent = new Set<string>();
  try {
    for (const { alert } of claimed) {
      await send?.(alert);
      sent.add(alert.id);
    }
  } finally {
    if (claimed.length > 0) await change((state) => ({ ...state, unsent: releaseNotices(state.unsent, mine, sent) }));
  }

  const { events = [], reasons = ['No scene has touched the zones yet. Check that the two lie in the same place.'] } =
    years.at(-1) ?? {};
  const missing = missingSource(rule, entries);
  const open = events.filter(({ end }) => end === null).length;
  return { ...label, open, reasons: [...(missing ? [missing] : reasons), ...common] };
}

/** Safe to repeat, and to run at once from several places. `entries` are all of the catalog's. */
export async function followRules(
  alerter: Alerter,
  sets: readonly ZoneSet[],
  entries: readonly IndexEntry[],
): Promise<ListedRule[]> {
  const listed: ListedRule[] = [];
  for (const set of sets) for (const rule of set.rules) listed.push(await followRule(alerter, set, rule, entries));

  // Another config may keep other sets in the same catalog.
  const isOthers = ({ zones, rule }: ListedRule): boolean =>
    !sets.some(({ name }) => name === zones) && !listed.some((own) => own.rule === rule);
  if (listed.length > 0 || (await alerter.catalog.stat(RULES_KEY)))
    await updateDocument(alerter.catalog, RULES_KEY, ruleListSchema, (current) => {
      const rules = [...(current?.rules.filter(isOthers) ?? []), ...listed];
      return current && isDeepStrictEqual(current.rules, rules) ? current : { formatVersion: ALERTS_VERSION, rules };
    });
  return listed;
}
