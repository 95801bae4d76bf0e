// The optimal spline: a curve through the centres of clusters, whose bounds then move for as long as it fits better.
import { at, range, sum } from '@verdigrid/core/arrays';
import { curveThrough, type Knots } from '@verdigrid/core/formula/curve';
import { CannotFitError, curveFit, type Fit, type FitOptions, firstPredictor, type Sample } from './fit.ts';

/** A smaller cluster would let one stray point bend the curve. */
const LEAST_SHARE = 0.02;

/** The samples that share one value of the predictor, and so always one cluster. */
interface Stack {
  x: number;
  count: number;
  /** The sum of their responses. */
  total: number;
}

function stackByPredictor(samples: readonly Sample[]): Stack[] {
  const stacks = new Map<number, Stack>();
  for (const sample of samples) {
    const { x, count, total } = stacks.get(firstPredictor(sample)) ?? { x: firstPredictor(sample), count: 0, total: 0 };
    stacks.set(x, { x, count: count + 1, total: total + sample.y });
  }
  return [...stacks.values()].sort((a, b) => a.x - b.x);
}

/** `starts` has the first stack of each cluster. */
function clusterStacks(
  stacks: readonly Stack[],
  starts: readonly number[],
): { count: number; centre: [number, number] }[] {
  return starts.map((start, index) => {
    const members = stacks.slice(start, starts[index + 1]);
    const count = sum(members.map((stack) => stack.count));
    return {
      count,
      centre: [
        sum(members.map((stack) => stack.x * stack.count)) / count,
        sum(members.map(({ total }) => total)) / count,
      ],
    };
  });
}

export function fitSpline(samples: readonly Sample[], { knots }: FitOptions): Fit {
  const stacks = stackByPredictor(samples);
  if (stacks.length < knots || samples.length < 2 * knots)
    throw new CannotFitError(`${knots} knots need as many distinct values of the predictor, and twice as many rows`);
  const clusterCentres = (starts: number[]): Knots => clusterStacks(stacks, starts).map(({ centre }) => centre);
  let starts = range(0, knots).map((cluster) => Math.floor((cluster * stacks.length) / knots));
  const sizes = clusterStacks(stacks, starts).map(({ count }) => count);
  const least = Math.min(Math.max(2, samples.length * LEAST_SHARE), ...sizes);
  const isAllowed = (tried: number[]): boolean =>
    tried.every((start, i) => start > (tried[i - 1] ?? -1) && start < stacks.length) &&
    clusterStacks(stacks, tried).every(({ count }) => count >= least);

  // k-means on the predictor: each bound goes halfway between two centres.
  for (let round = 0; round < 100; round++) {
    const centres = clusterCentres(starts).map(([x]) => x);
    const next = centres.map((centre, i) =>
      i === 0 ? 0 : stacks.findIndex(({ x }) => x > (at(centres, i - 1) + centre) / 2),
    );
    if (String(next) === String(starts) || !isAllowed(next)) break;
    starts = next;
  }

  const fitError = (tried: number[]): number => {
    const curve = curveThrough(clusterCentres(tried));
    return sum(stacks.map(({ x, count, total }) => count * (curve(x) - total / count) ** 2));
  };
  // Strides of every size are tried at once, since single points lead into the nearest dip.
  const strides = range(0, Math.ceil(Math.log2(stacks.length))).flatMap((power) => [-(2 ** power), 2 ** power]);
  let best = { starts, error: fitError(starts) };
  for (let previous: typeof best | undefined; best !== previous; ) {
    previous = best;
    for (const cluster of range(1, knots)) {
      const moves = strides.map((by) => best.starts.with(cluster, at(best.starts, cluster) + by));
      for (const tried of moves.filter(isAllowed)) {
        const error = fitError(tried);
        if (error < best.error) best = { starts: tried, error };
      }
    }
  }
  return curveFit(clusterCentres(best.starts));
}
