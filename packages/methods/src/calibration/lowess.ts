// Cleveland's robust locally weighted regression, kept as a curve through some of its values.
import { at, median, range, unique } from '@verdigrid/core/arrays';
import { curveThrough, type Knots } from '@verdigrid/core/formula/curve';
import { MAX_KNOTS } from '@verdigrid/core/formula/schemas';
import { CannotFitError, curveFit, type Fit, type FitOptions, firstPredictor, type Sample } from './fit.ts';

const REWEIGHTINGS = 3;
/** Each knot costs time at every pixel, so the curve has only enough to stay within this share of its own height. */
const TOLERANCE = 0.001;

interface Point {
  x: number;
  y: number;
  /** The robustness weight, from 0 for an outlier to 1. */
  trust: number;
}

/** `points` are in order of x. Where all near ones are distrusted, they count alike. */
function localLine(points: readonly Point[], x: number, neighbours: number, isRobust = true): number {
  let first = 0;
  while (first + neighbours < points.length && x - at(points, first).x > at(points, first + neighbours).x - x) first++;
  const radius = Math.max(x - at(points, first).x, at(points, first + neighbours - 1).x - x);
  let [weights, xs, ys, squares, products] = [0, 0, 0, 0, 0];
  for (const point of points) {
    const offset = point.x - x;
    // Tricube weights, which reach 0 at the furthest neighbour.
    const nearness = offset === 0 ? 1 : Math.max(0, 1 - Math.abs(offset / radius) ** 3) ** 3;
    const weight = nearness * (isRobust ? point.trust : 1);
    weights += weight;
    xs += weight * offset;
    ys += weight * point.y;
    squares += weight * offset * offset;
    products += weight * offset * point.y;
  }
  if (weights === 0) return localLine(points, x, neighbours, false);
  const spread = squares - (xs * xs) / weights;
  const slope = spread > 1e-12 * weights * radius ** 2 ? (products - (xs * ys) / weights) / spread : 0;
  return (ys - slope * xs) / weights;
}

/** At each distinct value of the predictor, or at MAX_KNOTS of them. */
export function smooth(samples: readonly Sample[], span: number): Knots {
  const points = samples
    .map((sample) => ({ x: firstPredictor(sample), y: sample.y, trust: 1 }))
    .sort((a, b) => a.x - b.x);
  const distinct = unique(points.map(({ x }) => x));
  if (distinct.length < 3 || points.length < 5)
    throw new CannotFitError('it needs 5 rows, with 3 distinct values of the predictor');
  const count = Math.min(distinct.length, MAX_KNOTS);
  const places = range(0, count).map((i) => at(distinct, Math.round((i * (distinct.length - 1)) / (count - 1))));
  const neighbours = Math.max(2, Math.floor(span * points.length + 1e-10));

  for (let round = 0; ; round++) {
    const knots = places.map((x) => [x, localLine(points, x, neighbours)] as const);
    const curve = curveThrough(knots);
    const residuals = points.map(({ x, y }) => Math.abs(y - curve(x)));
    // Cleveland's bisquare weights: a residual of six times the median, or more, gets none.
    const bound = 6 * median(residuals);
    if (round === REWEIGHTINGS || bound === 0) return knots;
    for (const [i, point] of points.entries()) point.trust = Math.max(0, 1 - (at(residuals, i) / bound) ** 2) ** 2;
  }
}

/** From the two ends, adds the knot that the curve misses most until it is within TOLERANCE. */
export function fitLowess(samples: readonly Sample[], { span }: FitOptions): Fit {
  const all = smooth(samples, span);
  const heights = all.map(([, y]) => y);
  const allowed = TOLERANCE * (Math.max(...heights) - Math.min(...heights)) + 1e-12;
  const chosen = new Set([0, all.length - 1]);
  for (;;) {
    const knots = all.filter((_, index) => chosen.has(index));
    const curve = curveThrough(knots);
    const errors = all.map(([x, y], index) => (chosen.has(index) ? 0 : Math.abs(curve(x) - y)));
    if (Math.max(...errors) <= allowed) return curveFit(knots);
    chosen.add(errors.indexOf(Math.max(...errors)));
  }
}
