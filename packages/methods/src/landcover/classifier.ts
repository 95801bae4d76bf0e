// The file that `verdigrid classify` writes, and the product that applies it.

import { at, sum } from '@verdigrid/core/arrays';
import { finite } from '@verdigrid/core/formula/schemas';
import { readJsonFile } from '@verdigrid/core/input/files';
import { versionUpTo } from '@verdigrid/core/input/format-version';
import { validate } from '@verdigrid/core/input/validate';
import { LIMITS } from '@verdigrid/core/limits';
import { STUDIES } from '@verdigrid/core/products/built-in/studies';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { LANDCOVER } from '@verdigrid/core/sensors/band-names';
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import * as z from 'zod';

export const CLASSIFIER_FORMAT = { format: 'verdigrid-classifier', formatVersion: 1 } as const;

export const classValue = z.int().min(0).max(255);
export const majoritySide = z.literal([1, 3, 5, 7], 'expected 1, 3, 5 or 7');

/** Of a feature's variance, the least that must be left once those before it are taken out. */
const LEAST_INDEPENDENCE = 1e-7;

const gaussianSchema = z.object({ mean: z.array(finite), covariance: z.array(z.array(finite)) });
export type Gaussian = z.output<typeof gaussianSchema>;

/** `weights` turn a pixel's distance from the mean into independent ones of variance 1. Nothing, if the features depend on each other. */
export function whiten({ covariance }: Gaussian): { weights: number[][]; logDeterminant: number } | undefined {
  // With the covariance as L Lᵀ (Cholesky), the weights are L⁻¹, and |L⁻¹ (x - mean)| is the Mahalanobis distance.
  const matrix = new Matrix(covariance);
  const root = matrix.isSymmetric() ? new CholeskyDecomposition(matrix).lowerTriangularMatrix : undefined;
  if (!root?.diag().every((pivot, i) => pivot ** 2 > LEAST_INDEPENDENCE * matrix.get(i, i))) return undefined;
  return {
    weights: inverse(root)
      .to2DArray()
      .map((row, i) => row.slice(0, i + 1)),
    logDeterminant: 2 * sum(root.diag().map(Math.log)),
  };
}

export const classifierSchema = z
  .object({
    format: z.literal(CLASSIFIER_FORMAT.format, 'this is no classifier. Make one with: verdigrid classify --save'),
    formatVersion: versionUpTo(CLASSIFIER_FORMAT.formatVersion),
    method: z.enum(['maximum-likelihood', 'k-means']),
    /** The ids of the scenes that it was trained on, one for each date. */
    scenes: z.array(z.string()).min(1),
    /** Formulas. With several dates, each date has them all, one date after the other. */
    features: z.array(z.string()).min(1).max(LIMITS.features),
    /** The side of the majority filter's square, in pixels. */
    majority: majoritySide,
    classes: z
      .array(
        gaussianSchema.extend({
          value: classValue,
          title: z.string().max(200),
          colour: z.string().regex(/^#[\da-f]{6}$/i),
        }),
      )
      .min(2)
      .max(LIMITS.classes),
    /** On polygons that were left out of the training. */
    heldOut: z.object({ pixels: z.int(), accuracy: z.number(), kappa: z.number() }).optional(),
  })
  .superRefine(({ classes, features, scenes }, context) => {
    const size = features.length * scenes.length;
    for (const [index, known] of classes.entries()) {
      if (![known.mean, known.covariance, ...known.covariance].every(({ length }) => length === size) || !whiten(known))
        context.addIssue({
          code: 'custom',
          path: ['classes', index],
          message: 'it is damaged. Train the model again.',
        });
    }
  });

export type Classifier = z.output<typeof classifierSchema>;

export function loadClassifier(path: string): Classifier {
  return validate(classifierSchema, readJsonFile(path), path);
}

/** On a stack of dates, on_date(n, x) is x where that date is clear. */
export function featureFormulas(features: readonly string[], dates: number): string[] {
  if (dates === 1) return [...features];
  return Array.from({ length: dates }, (_, date) => features.map((feature) => `on_date(${date}, ${feature})`)).flat();
}

/** As terms of x0, x1 and so on: twice the negative log-likelihood, less a constant. */
function distanceTerms(known: Gaussian, name: string): [string, string][] {
  const { weights = [], logDeterminant = 0 } = whiten(known) ?? {};
  const axes = weights.map((row, axis): [string, string] => {
    const bias = -sum(row.map((weight, i) => weight * at(known.mean, i)));
    return [`${name}_${axis}`, `weighted(${bias}, ${row.map((weight, i) => `${weight}, x${i}`).join(', ')})`];
  });
  return [...axes, [name, `weighted(${logDeterminant}, ${axes.map(([axis]) => `1, ${axis} ** 2`).join(', ')})`]];
}

export function classifierProduct({ classes, ...model }: Classifier, name: string): ProductDefinition {
  const { method, scenes, features, majority, heldOut } = model;
  const terms = [
    ...featureFormulas(features, scenes.length).map((formula, i) => [`x${i}`, formula]),
    ...classes.flatMap((known) => distanceTerms(known, `d${known.value}`)),
    ['nearest', `min(${classes.map(({ value }) => `d${value}`).join(', ')})`],
  ];
  const trust = heldOut
    ? `${Math.round(100 * heldOut.accuracy)} % of the pixels of held-out polygons were right, before the filter.`
    : 'Its accuracy is not known.';
  return {
    id: LANDCOVER,
    title: 'Land cover',
    description: `The ${method === 'k-means' ? 'nearest cluster' : 'most likely class'} of each pixel, from ${features.join(', ')}.`,
    formula: `${classes.map(({ value }) => `d${value} == nearest ? ${value} : `).join('')}nodata`,
    terms: Object.fromEntries(terms),
    classes: classes.map(({ value, title, colour }) => ({ value, title, colour })),
    classifier: { ...model, name },
    majority,
    ramp: 'viridis',
    isDefault: true,
    limits: `Holds for the ground and the season of ${scenes.join(', ')}. Cover that it has no class for takes the nearest. ${trust}`,
    source: `${STUDIES.report}; trained on your data`,
  };
}
