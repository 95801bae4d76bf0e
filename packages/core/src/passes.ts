// Which scenes are one acquisition, whichever tiles, collections and providers they come from.
import { at } from './arrays.ts';
import { DAY_MS, type Dated, hasTimeOfDay, localDay, PASS_MS, toDated } from './days.ts';
import type { Bounds } from './geo/grid.ts';
import { identifySatellite, isSameSatellite, type Labelled, type Satellite } from './sensors/satellites.ts';

/** What is needed of a scene or a published item. */
export interface Acquisition extends Labelled {
  properties: Labelled['properties'] & { datetime: string };
  bbox: Bounds | undefined;
}

interface Member<T> {
  value: T;
  dated: Dated;
  satellite: Satellite;
  time: number;
  isTimed: boolean;
  /** For what has no time of day: its last day, if that is not its first. */
  lastDay: string | undefined;
}

function toMember<T>(value: T, acquisition: Acquisition): Member<T> {
  const dated = toDated(acquisition.properties, acquisition.bbox);
  const [isTimed, lastDay] = [hasTimeOfDay(dated), dated.period?.[1].slice(0, 10)];
  return {
    value,
    dated,
    satellite: identifySatellite(acquisition),
    time: Date.parse(dated.datetime),
    isTimed,
    lastDay: isTimed || lastDay === localDay(dated) ? undefined : lastDay,
  };
}

/** How far a scene is from the first of a pass, in ms. It is infinite if the scene cannot be of that pass. */
function distance<T>(member: Member<T>, first: Member<T>): number {
  if (!isSameSatellite(member.satellite, first.satellite) || member.lastDay !== first.lastDay) return Infinity;
  if (member.isTimed && first.isTimed) {
    const apart = Math.abs(member.time - first.time);
    return apart < PASS_MS ? apart : Infinity;
  }
  const day = localDay(member.dated);
  if (day === localDay(first.dated)) return 0;
  // A bare date is often copied from the scene's name, where it is the day in UTC.
  return day === first.dated.datetime.slice(0, 10) ? DAY_MS : Infinity;
}

/**
 * Oldest first. A pass is all that one satellite saw at one time, or for composites and the like, one period.
 * Of two periods that begin together, the shorter is first.
 * A scene that lacks its time of day or its satellite's name joins the nearest pass that it could be of.
 */
export function groupByPass<T>(values: readonly T[], describe: (value: T) => Acquisition): T[][] {
  const vagueness = ({ isTimed, satellite }: Member<T>): number => 2 * Number(!isTimed) + Number(!satellite.name);
  const members = values
    .map((value) => toMember(value, describe(value)))
    .sort((a, b) => vagueness(a) - vagueness(b) || a.time - b.time);
  const byUtcDay = new Map<number, Member<T>[][]>();
  for (const member of members) {
    const day = Math.floor(member.time / DAY_MS);
    const [nearest] = [day - 1, day, day + 1]
      .flatMap((near) => byUtcDay.get(near) ?? [])
      .map((pass) => ({ pass, apart: distance(member, at(pass, 0)) }))
      .filter(({ apart }) => apart < Infinity)
      .sort((a, b) => a.apart - b.apart);
    if (nearest) nearest.pass.push(member);
    else byUtcDay.set(day, [...(byUtcDay.get(day) ?? []), [member]]);
  }
  const end = (pass: Member<T>[]): string => at(pass, 0).lastDay ?? '';
  return [...byUtcDay.values()]
    .flat()
    .sort((a, b) => at(a, 0).time - at(b, 0).time || end(a).localeCompare(end(b)))
    .map((pass) => pass.map(({ value }) => value));
}
