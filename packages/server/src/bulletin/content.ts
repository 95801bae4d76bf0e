// What a bulletin says, read from the catalog.
import { dayAfter } from '@verdigrid/core/days';
import { UsageError } from '@verdigrid/core/errors';
import { suggest } from '@verdigrid/core/input/suggest';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { type Course, RECENT_DAYS } from '@verdigrid/methods/standings/courses';
import { listRules, readAlerts } from '@verdigrid/operations/monitor/alert-store';
import type { Outlines } from '@verdigrid/operations/zones/store';
import type { StandingList } from '../responses.ts';
import { rankZones, Standings } from '../standings/standings.ts';
import { ZoneHistory } from '../zones/history.ts';

export interface BulletinSource {
  catalog: Storage;
  history: ZoneHistory;
  standings: Standings;
}

export interface BulletinRequest {
  zones?: string | undefined;
  date?: string | undefined;
}

export interface Bulletin extends StandingList {
  date: string;
  /** The first of the days that count as recent. */
  since: string;
  outlines: Outlines;
  courses: ReadonlyMap<string, Course>;
  /** As they stood on the date, newest first. `raised` and `ended` are the recent ones. */
  alerts: Record<'open' | 'raised' | 'ended', Alert[]>;
  hasRules: boolean;
}

/** For a command, which reads the catalog once. */
export function openBulletinSource(catalog: Storage): BulletinSource {
  const history = new ZoneHistory(catalog, Infinity);
  return { catalog, history, standings: new Standings(catalog, history) };
}

async function chooseOutlines(history: ZoneHistory, named: string | undefined): Promise<Outlines> {
  const sets = await history.sets();
  if (sets.length === 0)
    throw new UsageError(
      'The catalog has no zones. Publish some with "verdigrid watch", or "verdigrid zones --publish".',
    );
  if (named === undefined && sets.length > 1)
    throw new UsageError(`zones: the catalog has several sets. Name one of: ${sets.join(', ')}.`);
  const name = named ?? String(sets[0]);
  const outlines = await history.outlines(name);
  if (!outlines) throw new UsageError(`zones: the catalog has no set "${name}". ${suggest(name, sets)}`);
  return outlines;
}

export async function readBulletin(
  { catalog, history, standings }: BulletinSource,
  request: BulletinRequest,
): Promise<Bulletin> {
  const outlines = await chooseOutlines(history, request.zones);
  const courses = await standings.courses(outlines, request.date);
  const list = rankZones(outlines, courses, request.date);
  const { date } = list;
  if (date === null)
    throw new UsageError(
      `The zones "${outlines.name}" have no clear ndvi yet. Add scenes, and measure ndvi in the zones.`,
    );

  const since = dayAfter(date, 1 - RECENT_DAYS);
  const rules = (await listRules(catalog)).filter(({ zones }) => zones === outlines.name);
  const known = (await Promise.all(rules.map((rule) => readAlerts(catalog, rule))))
    .flat()
    .filter(({ day }) => day <= date)
    .sort((a, b) => Date.parse(b.datetime) - Date.parse(a.datetime));
  const alerts = {
    open: known.filter(({ end }) => end === null || end > date),
    raised: known.filter(({ day }) => day >= since),
    ended: known.filter(({ end }) => end !== null && end >= since && end <= date),
  };
  return { ...list, date, since, outlines, courses: courses.byZone, alerts, hasRules: rules.length > 0 };
}
