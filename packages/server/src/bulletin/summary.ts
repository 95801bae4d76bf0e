// A bulletin's findings in sentences.
import { sum, unique } from '@verdigrid/core/arrays';
import { briefList, counted } from '@verdigrid/core/plural';
import { percent } from '@verdigrid/core/rounding';
import type { Alert } from '@verdigrid/methods/alerts/alert';
import { STALE_DAYS } from '@verdigrid/methods/standings/courses';
import { describeStanding, isBehind, NOTICEABLE, type Standing } from '@verdigrid/methods/standings/standing';
import type { Bulletin } from './content.ts';
import { dateText } from './markup.ts';

const names = (zones: readonly (Standing | Alert)[]): string => briefList(unique(zones.map(({ name }) => name)));
const hectares = (zones: readonly Standing[]): number => sum(zones.map((zone) => zone.hectares));

/** Nothing, if the list is empty. */
const listing = (label: string, zones: readonly (Standing | Alert)[], noun: string): string[] =>
  zones.length === 0 ? [] : [`${label} (${counted(zones.length, noun)}): ${names(zones)}.`.replace('….', '…')];

export function headline({ standings }: Bulletin): string {
  const judged = standings.filter(({ isInSeason }) => isInSeason);
  const behind = judged.filter(isBehind);
  const [worst] = behind;
  if (judged.length === 0)
    return 'No zone can be judged on this date: each is out of season, was not seen clear, or has nothing to be compared with.';
  if (!worst) return `Of ${counted(judged.length, 'zone')} that could be judged, none is noticeably behind.`;
  return `Of ${counted(judged.length, 'zone')} that could be judged, ${behind.length} ${behind.length === 1 ? 'is' : 'are'} behind, with ${percent(hectares(behind) / hectares(judged))} of their area. The furthest is ${worst.name}, ${describeStanding(worst)}.`;
}

export function changes({ standings, alerts }: Bulletin): string[] {
  const moved = (sign: number): Standing[] =>
    standings
      .filter(({ change, isInSeason }) => isInSeason && sign * (change ?? 0) >= NOTICEABLE)
      .sort((a, b) => sign * ((b.change ?? 0) - (a.change ?? 0)));
  const found = [
    ...listing('New', alerts.raised, 'alert'),
    ...listing('Ended', alerts.ended, 'alert'),
    ...listing(`Lost ${NOTICEABLE} or more against what was expected`, moved(1), 'zone'),
    ...listing('Gained as much', moved(-1), 'zone'),
  ];
  return found.length > 0 ? found : ['No alert began or ended, and no zone that can be judged moved noticeably.'];
}

export function coverage({ standings, since }: Bulletin): string[] {
  const recent = standings.filter(({ day }) => day !== null && day >= since);
  const seen = sum(recent.map((zone) => zone.hectares * (zone.seen ?? 0)));
  return [
    `Since ${dateText(since)}, ${recent.length} of ${counted(standings.length, 'zone')} had a clear view. Their latest views saw ${percent(seen / hectares(standings))} of the whole area.`,
    ...listing(
      'Ranked by an older view',
      standings.filter(({ day }) => day !== null && day < since),
      'zone',
    ),
    ...listing(
      `No clear view for ${STALE_DAYS} days`,
      standings.filter(({ day }) => day === null),
      'zone',
    ),
  ];
}
