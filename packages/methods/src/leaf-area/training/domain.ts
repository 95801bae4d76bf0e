// The ellipsoid that holds the training data: a bound on the Mahalanobis distance of the bands' square roots.

import { at, dot } from '@verdigrid/core/arrays';
import { covariance, Matrix } from 'ml-matrix';
import { whiten } from '../../whitening.ts';
import type { Affine } from '../hybrid-network.ts';

const SHARE_WITHIN = 0.995;

/** The first row needs one band, the second two, and so on. */
export function fitDomain(reflectances: readonly (readonly number[])[]): Affine[] {
  const roots = new Matrix(reflectances.map((bands) => bands.map(Math.sqrt)));
  const centre = roots.mean('column');
  const whitening = whiten(covariance(roots).to2DArray());
  if (!whitening) throw new Error('The bands of the training data depend on each other.');
  const distances = roots.clone().subRowVector(centre).mmul(whitening.matrix.transpose()).pow(2).sum('row');
  const bound = Math.sqrt(at(Float64Array.from(distances).sort(), Math.floor(SHARE_WITHIN * distances.length)));
  return whitening.weights.map((row) => {
    const weights = row.map((weight) => weight / bound);
    return [-dot(weights, centre), ...weights];
  });
}
