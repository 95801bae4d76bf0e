// Brings the rules' events in the catalog up to date, and sends what is new.

import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { at } from '@verdigrid/core/arrays';
import { updateDocument } from '@verdigrid/core/storage/documents';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import type { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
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
  withDay,
} from './alert-store.ts';
import { claimNotices, releaseNotices, untoldEvents } from './notices.ts';
import type { KeptRows } from './observations.ts';
import { findObstacle } from './obstacles.ts';
import { replayYears } from './replay.ts';
import { type Rule, type ZoneSet, zoneGroups } from './rules.ts';
import { upgradeState } from './upgrade.ts';

export interface Follower {
  catalog: Storage;
  index: CatalogIndex;
  /** Without it, events are kept, and their notices are left to whoever has one. */
  send?: ((alert: Alert) => Promise<void>) | undefined;
  /** What stands in the way of every rule. */
  reasons?: readonly string[] | undefined;
  /** When to stop measuring large zones, with `BusyError`. */
  deadline?: number | undefined;
  /** For a process that replays the same rows again and again. */
  keptRows?: KeptRows | undefined;
}

async function followRule(
  follower: Follower,
  set: ZoneSet,
  rule: Rule,
  entries: readonly IndexEntry[],
): Promise<ListedRule> {
  const { catalog, index, send, reasons: common = [] } = follower;
  const { name, file, product, collection, detector, withinDays } = rule;
  const made = entries.find((entry) => entry.kind && entry.collection === collection)?.collection;
  const sceneCollection = entries.find((entry) => !entry.kind && entry.collection === collection)?.collection;
  const label: RuleLabel = {
    rule: name,
    against: detector.against,
    zones: set.name,
    product,
    ...(made && { collection: made }),
    ...(sceneCollection && { sceneCollection }),
    file,
  };
  const change = async (edit: (stored: StoredState | undefined) => Promise<RuleState>): Promise<RuleState> =>
    (await updateDocument<StoredState>(catalog, stateKey(label), storedStateSchema, edit)) as RuleState;
  const groups = zoneGroups(set, detector).flatMap((group, place): [string, string][] =>
    group ? [[at(set.zones, place).id, group]] : [],
  );
  const replay = async (stored: StoredState | undefined): Promise<RuleState> => {
    if (stored?.formatVersion !== ALERTS_VERSION)
      return { ...upgradeState(stored, label, await replayYears(follower, set, rule, made, [])), groups };
    const years = await replayYears(follower, set, rule, made, stored.years);
    return isDeepStrictEqual(years, stored.years) ? stored : { ...stored, years, groups };
  };

  const mine = { token: randomUUID(), time: Date.now() };
  // The rows are read within the update, so that a writer who saw fewer of them cannot undo it.
  const { years, unsent } = await change(async (stored) => {
    const state = await replay(stored);
    mine.time = Date.now();
    const untold = send ? untoldEvents(state, withinDays, mine.time) : [];
    if (!send || untold.length + state.unsent.length === 0) return state;
    return {
      ...state,
      told: [...state.told, ...untold.map(({ zone, day }): [string, string] => [zone, day])],
      unsent: claimNotices([...state.unsent, ...untold.map((event) => ({ alert: toAlert(label, event) }))], mine),
    };
  });

  const claimed = unsent.filter(({ claim }) => claim?.token === mine.token);
  const sent = new Set<string>();
  try {
    for (const { alert } of claimed) {
      await send?.(withDay(alert));
      sent.add(alert.id);
    }
  } finally {
    if (claimed.length > 0)
      await change(async (stored) => {
        const state = stored?.formatVersion === ALERTS_VERSION ? stored : await replay(stored);
        return { ...state, unsent: releaseNotices(state.unsent, mine, sent) };
      });
  }

  const { events = [], reasons = ['No scene has touched the zones yet. Check that the two lie in the same place.'] } =
    years.at(-1) ?? {};
  const obstacle = await findObstacle(new ProductReader(catalog, index), rule, entries);
  const open = events.filter(({ end }) => end === null).length;
  return { ...label, open, reasons: [...(obstacle ? [obstacle] : reasons), ...common] };
}

/** Safe to repeat, and to run at once from several places. `entries` are all of the catalog's, oldest first. */
export async function followRules(
  follower: Follower,
  sets: readonly ZoneSet[],
  entries: readonly IndexEntry[],
): Promise<ListedRule[]> {
  const listed: ListedRule[] = [];
  for (const set of sets) for (const rule of set.rules) listed.push(await followRule(follower, set, rule, entries));

  // Another config may keep other sets in the same catalog.
  const isOthers = ({ zones, rule }: ListedRule): boolean =>
    !sets.some(({ name }) => name === zones) && !listed.some((own) => own.rule === rule);
  if (listed.length > 0 || (await follower.catalog.stat(RULES_KEY)))
    await updateDocument(follower.catalog, RULES_KEY, ruleListSchema, (current) => {
      const rules = [...(current?.rules.filter(isOthers) ?? []), ...listed];
      return current && isDeepStrictEqual(current.rules, rules) ? current : { formatVersion: ALERTS_VERSION, rules };
    });
  return listed;
}
