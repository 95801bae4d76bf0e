import { at, range, sum, unique } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { kmeans } from 'ml-kmeans';
import { Matrix } from 'ml-matrix';
import type { Gaussian } from './classifier.ts';

/** k-means finds a local optimum, so the best of this many seeded runs is kept. */
const STARTS = 4;

/**
 * k-means on features that are scaled to one variance, darkest cluster first. All get those variances as their
 * covariance, so that the most likely cluster is the nearest.
 */
export function findClusters(pixels: number[][], count: number): Gaussian[] {
  const deviations = pixels.length > 1 ? new Matrix(pixels).standardDeviation('column') : [0];
  if (unique(pixels.map(String)).length < count || deviations.some((deviation) => deviation < 1e-9))
    throw new InvalidInputError(
      `The clear pixels are too few or too much alike for ${count} clusters. Ask for fewer, or drop a feature that does not vary.`,
    );
  const scaled = new Matrix(pixels).divRowVector(deviations).to2DArray();
  const tries = range(1, STARTS + 1).map((seed) => {
    const { centroids, clusters } = kmeans(scaled, count, { seed });
    const misses = scaled.map((pixel, n) => sum(pixel.map((x, i) => (x - at(at(centroids, at(clusters, n)), i)) ** 2)));
    return { centroids, miss: sum(misses) };
  });
  const covariance = Matrix.diag(deviations.map((deviation) => deviation ** 2)).to2DArray();
  const { centroids } = tries.reduce((best, other) => (other.miss < best.miss ? other : best));
  return centroids
    .sort((a, b) => sum(a) - sum(b))
    .map((centre) => ({ mean: centre.map((x, i) => x * at(deviations, i)), covariance }));
}
