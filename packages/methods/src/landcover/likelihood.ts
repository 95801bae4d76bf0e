// Gaussian maximum likelihood, with every class equally likely beforehand.
import { at, dot, range, sum } from '@verdigrid/core/arrays';
import { whiten } from '../whitening.ts';
import { linearScore } from './classifier.ts';
import type { Moments } from './moments.ts';

/** Each class has its own covariance, or all share one that is shrunk towards its diagonal by this share. */
export type Covariance = 'own' | number;

export interface Likelihood {
  classes: { mean: number[]; covariance?: number[][] }[];
  pooled?: { shrinkage: number; covariance: number[][] };
  /** The index of the most likely class. */
  classify(pixel: readonly number[]): number;
}

/** Each gives twice the negative log-likelihood, less a constant. */
function nearestOf(distances: readonly ((pixel: readonly number[]) => number)[]): Likelihood['classify'] {
  return (pixel) => {
    const all = distances.map((distance) => distance(pixel));
    return all.indexOf(Math.min(...all));
  };
}

function fitOwn(classes: readonly Moments[]): Likelihood | undefined {
  const fitted = classes.flatMap(({ count, mean, scatter }) => {
    const covariance = scatter.map((row) => row.map((value) => value / (count - 1)));
    const white = count > mean.length ? whiten(covariance) : undefined;
    if (!white) return [];
    const axes = white.weights.map((weights) => ({ weights, centre: dot(weights, mean) }));
    const distance = (pixel: readonly number[]): number =>
      axes.reduce((total, { weights, centre }) => total + (dot(weights, pixel) - centre) ** 2, white.logDeterminant);
    return { mean, covariance, distance };
  });
  if (fitted.length < classes.length) return undefined;
  return {
    classes: fitted.map(({ mean, covariance }) => ({ mean, covariance })),
    classify: nearestOf(fitted.map(({ distance }) => distance)),
  };
}

/** Of a feature's variance between and within the classes. Less within them is only rounding. */
const LEAST_VARIANCE_SHARE = 1e-6;

function fitPooled(classes: readonly Moments[], shrinkage: number): Likelihood | undefined {
  const [means, scatters] = [classes.map(({ mean }) => mean), classes.map(({ scatter }) => scatter)];
  const pixels = sum(classes.map(({ count }) => count));
  const features = range(0, at(means, 0).length);
  const within = (i: number, j: number): number => sum(scatters.map((scatter) => at(at(scatter, i), j))) / pixels;
  const between = (i: number): number => Math.max(...means.map((mean) => (at(mean, i) - at(at(means, 0), i)) ** 2));
  const covariance = features.map((i) =>
    features.map((j) =>
      i === j ? Math.max(within(i, i), LEAST_VARIANCE_SHARE * between(i)) : (1 - shrinkage) * within(i, j),
    ),
  );
  const white = whiten(covariance);
  if (!white) return undefined;
  const scores = means.map((mean) => linearScore(mean, white.weights));
  return {
    classes: means.map((mean) => ({ mean })),
    pooled: { shrinkage, covariance },
    classify: nearestOf(
      scores.map(
        ({ bias, weights }) =>
          (pixel) =>
            bias + dot(weights, pixel),
      ),
    ),
  };
}

/** Nothing, if the pixels are too few or too much alike for it. */
export function fitLikelihood(classes: readonly Moments[], covariance: Covariance): Likelihood | undefined {
  return covariance === 'own' ? fitOwn(classes) : fitPooled(classes, covariance);
}
