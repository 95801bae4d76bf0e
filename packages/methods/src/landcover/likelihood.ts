// Gaussian maximum likelihood, with every class equally likely beforehand.
import { at, range, sum, unique } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { covariance, Matrix } from 'ml-matrix';
import { type Gaussian, whiten } from './classifier.ts';
import type { Confusion } from './confusion.ts';

const FOLDS = 5;
/** With this many, a singular covariance is the features' fault. */
const PIXELS_PER_FEATURE = 10;

/** The clear pixels of one training polygon, each as its features. */
export interface Patch {
  title: string;
  pixels: number[][];
}

function fitGaussian(patches: readonly Patch[], title: string): Gaussian | undefined {
  const pixels = patches.flatMap((patch) => (patch.title === title ? patch.pixels : []));
  if (pixels.length <= (pixels[0]?.length ?? 0)) return undefined;
  const matrix = new Matrix(pixels);
  const found = { mean: matrix.mean('column'), covariance: covariance(matrix).to2DArray() };
  return whiten(found) && found;
}

export function fitClasses(patches: readonly Patch[], titles: readonly string[]): Gaussian[] {
  return titles.map((title) => {
    const found = fitGaussian(patches, title);
    if (found) return found;
    const pixels = sum(patches.map((patch) => (patch.title === title ? patch.pixels.length : 0)));
    const features = patches.find((patch) => patch.pixels.length > 0)?.pixels[0]?.length ?? 0;
    throw new InvalidInputError(
      pixels > PIXELS_PER_FEATURE * features
        ? `In the class "${title}", a feature is constant or follows from the others. Drop it from --features.`
        : `The class "${title}" has ${pixels} clear pixels, which are too few or too much alike for its features. Add polygons.`,
    );
  });
}

/** The squared Mahalanobis distance plus the covariance's log determinant. The least is the most likely class. */
function distanceFrom(known: Gaussian | undefined): (pixel: readonly number[]) => number {
  const white = known && whiten(known);
  if (!white) return () => Infinity;
  const along = (row: number[], pixel: readonly number[]): number =>
    row.reduce((total, weight, i) => total + weight * (at(pixel, i) - at(known.mean, i)), 0);
  return (pixel) => white.weights.reduce((total, row) => total + along(row, pixel) ** 2, white.logDeterminant);
}

/**
 * Each polygon is classified by a model that has not seen it. A class's polygons are dealt into the folds in turn.
 * One that is alone in its class cannot be left out.
 */
export function crossValidate(patches: readonly Patch[], titles: readonly string[]): Confusion | undefined {
  const folds = new Map<Patch, number>();
  for (const title of titles) {
    const own = patches.filter((patch) => patch.title === title && patch.pixels.length > 0);
    if (own.length > 1) for (const [index, patch] of own.entries()) folds.set(patch, index % FOLDS);
  }
  const matrix = titles.map(() => titles.map(() => 0));
  for (const fold of unique(folds.values())) {
    const seen = patches.filter((patch) => folds.get(patch) !== fold);
    const measures = titles.map((title) => distanceFrom(fitGaussian(seen, title)));
    for (const { title, pixels } of patches.filter((patch) => folds.get(patch) === fold)) {
      const row = at(matrix, titles.indexOf(title));
      for (const pixel of pixels) {
        const distances = measures.map((measure) => measure(pixel));
        const nearest = distances.indexOf(Math.min(...distances));
        row[nearest] = at(row, nearest) + 1;
      }
    }
  }

  const pixels = sum(matrix.flat());
  const each = range(0, titles.length);
  const accuracy = sum(each.map((i) => at(at(matrix, i), i))) / pixels;
  const byChance = sum(each.map((i) => sum(at(matrix, i)) * sum(matrix.map((row) => at(row, i))))) / pixels ** 2;
  return pixels > 0
    ? { classes: titles, matrix, pixels, accuracy, kappa: (accuracy - byChance) / (1 - byChance) || 0 }
    : undefined;
}
