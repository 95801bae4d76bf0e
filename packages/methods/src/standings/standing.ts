// It imports nothing, so that the dashboard, the bulletin and the published types can share it.

/** What a zone's ndvi is held against. */
export type Basis = 'neighbours' | 'history';

/** One clear view of a zone. */
export interface CoursePoint {
  /** Local. For a composite, the first of its period. */
  day: string;
  /** Its mean ndvi. */
  value: number;
  /** The share of the zone that was seen. */
  seen: number;
  /** The median of the nearby zones of its crop on that day. */
  neighbours: number | null;
  /** The mean of its earlier years on that day. */
  history: number | null;
  /** False while the neighbours are bare or past their peak, when sowing and harvest dates explain most differences. */
  isInSeason: boolean;
}

/** A zone at its latest clear view. */
export interface Standing {
  zone: string;
  name: string;
  hectares: number;
  /** Null if it has had no clear view lately, and then so are all the figures. */
  day: string | null;
  value: number | null;
  seen: number | null;
  /** Null too if there is nothing to hold it against. */
  against: Basis | null;
  expected: number | null;
  /** `expected` less `value`: what it lacks. */
  behind: number | null;
  /** How much `behind` has grown since the view before the last two weeks. */
  change: number | null;
  isInSeason: boolean;
}

/** Differences in ndvi under this are within what healthy fields differ by. */
export const NOTICEABLE = 0.05;

export const isBehind = ({ behind, isInSeason }: Standing): boolean => isInSeason && (behind ?? 0) >= NOTICEABLE;

/** From the worst. The colours can be told apart without red and green, and in grey. */
export const GRADES = [
  { from: 3 * NOTICEABLE, title: 'far behind', colour: '#a63603' },
  { from: NOTICEABLE, title: 'behind', colour: '#fd9a4d' },
  { from: -NOTICEABLE, title: 'level', colour: '#e9ecdf' },
  { from: -Infinity, title: 'ahead', colour: '#5ab4ac' },
] as const;

export const UNGRADED = { title: 'not judged', colour: '#b9bec4' } as const;

export function gradeOf({ behind, isInSeason }: Standing): { title: string; colour: string } {
  return (behind !== null && isInSeason && GRADES.find(({ from }) => behind >= from)) || UNGRADED;
}

const BASIS_TEXT = { neighbours: 'its neighbours', history: 'its earlier years' };

/** As in "0.21 behind its neighbours". */
export function describeStanding({ day, behind, against, isInSeason }: Standing): string {
  if (day === null) return 'not seen clear lately';
  if (behind === null || against === null) return 'nothing to compare it with';
  const side = behind > 0 ? 'behind' : 'ahead of';
  const difference = Math.abs(behind).toFixed(2);
  const text = `${difference === '0.00' ? 'level with' : `${difference} ${side}`} ${BASIS_TEXT[against]}`;
  return isInSeason ? text : `${text}, out of season`;
}
