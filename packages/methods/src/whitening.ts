// With a covariance as L Lᵀ (Cholesky), |L⁻¹ (x - mean)| is the Mahalanobis distance.
import { sum } from '@verdigrid/core/arrays';
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';

/** Of a feature's variance, the least that must be left once those before it are taken out. */
const LEAST_INDEPENDENCE = 1e-7;

export interface Whitening {
  /** L⁻¹, which turns distances from the mean into independent ones of variance 1. */
  matrix: Matrix;
  /** Its rows, up to the diagonal. */
  weights: number[][];
  /** Of the covariance. */
  logDeterminant: number;
}

/** Nothing, if the features depend on each other. */
export function whiten(covariance: number[][]): Whitening | undefined {
  const given = new Matrix(covariance);
  const root = given.isSymmetric() ? new CholeskyDecomposition(given).lowerTriangularMatrix : undefined;
  if (!root?.diag().every((pivot, i) => pivot ** 2 > LEAST_INDEPENDENCE * given.get(i, i))) return undefined;
  const matrix = inverse(root);
  return {
    matrix,
    weights: matrix.to2DArray().map((row, i) => row.slice(0, i + 1)),
    logDeterminant: 2 * sum(root.diag().map(Math.log)),
  };
}
