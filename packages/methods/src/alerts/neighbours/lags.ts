// A field falls behind its peers, and stays behind.
// Its standing is its mean over their median, so weather and haze that touch them all cancel out.

import { at, median } from '@verdigrid/core/arrays';
import type { Shortfall } from '../readings.ts';
import type { Comparison } from './peers.ts';

/** Under this ndvi the ground is mostly soil, and to fall short of it is noise. */
export const EMERGED = 0.3;
/** Fields emerge and ripen on different days, so they are judged only while the peers are green and near their peak. */
export const IN_LEAF = 0.45;
const NEAR_PEAK = 0.85;
/** An older peak is that of an earlier crop. */
const PEAK_DAYS = 180;
/** So is an older standing. This leaves room for three monthly composites. */
const USUAL_DAYS = 100;
/** With no low reading for this long, the season is over. */
const LAPSE_DAYS = 65;
/** Of the field's usual standing. */
const LOW = 0.85;
/** Of the peers: a field that was ahead and is now level is not behind. Of its usual standing: it has recovered. */
const LEVEL = 0.925;

export interface Lag extends Shortfall {
  confirming: Comparison;
}

/** Whether the crop can be judged at that comparison. It looks only at the earlier ones. */
export function isInLeaf(comparisons: readonly Comparison[], index: number): boolean {
  const { day, typical } = at(comparisons, index);
  for (let back = index - 1; back >= 0 && day - at(comparisons, back).day <= PEAK_DAYS; back--)
    if (typical < NEAR_PEAK * at(comparisons, back).typical) return false;
  return typical >= IN_LEAF;
}

const standing = ({ value, typical }: Comparison): number => value / typical;

/** NaN until there are two recent comparisons, so that nothing is low. */
function usualStanding(ordinary: readonly Comparison[], today: number): number {
  const recent = ordinary.slice(-3).filter(({ day }) => today - day <= USUAL_DAYS);
  return recent.length < 2 ? Number.NaN : median(recent.map(standing));
}

export function findLags(comparisons: readonly Comparison[]): Lag[] {
  const lags: Lag[] = [];
  let ordinary: Comparison[] = [];
  let run: { first: Comparison; usual: number; lag?: Lag } | undefined;
  const endRun = (ending: Comparison): undefined => {
    if (run?.lag) run.lag.ending = ending;
  };
  for (const [index, now] of comparisons.entries()) {
    if (run && now.day - (run.lag?.latest ?? run.first).day > LAPSE_DAYS) {
      run = endRun(now);
      ordinary = [];
    }
    if (now.typical < EMERGED) continue;
    const usual = run?.usual ?? usualStanding(ordinary, now.day);
    const isJudged = isInLeaf(comparisons, index);
    const isLow = isJudged && standing(now) <= Math.min(LOW * usual, LEVEL);
    if (run?.lag && standing(now) <= LEVEL * usual) {
      if (isJudged) run.lag.latest = now;
    } else if (!isLow) {
      run = endRun(now);
      ordinary.push(now);
    } else if (run) {
      run.lag = { first: run.first, confirming: now, latest: now, expected: usual * now.typical };
      lags.push(run.lag);
    } else run = { first: now, usual };
  }
  return lags;
}
