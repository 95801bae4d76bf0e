// The file that `verdigrid classify` writes, and the product that applies it.

import { at, dot, range, sum } from '@verdigrid/core/arrays';
import { finite } from '@verdigrid/core/formula/schemas';
import { readJsonFile } from '@verdigrid/core/input/files';
import { versionUpTo } from '@verdigrid/core/input/format-version';
import { validate } from '@verdigrid/core/input/validate';
import { LIMITS } from '@verdigrid/core/limits';
import { STUDIES } from '@verdigrid/core/products/built-in/studies';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { LANDCOVER } from '@verdigrid/core/sensors/band-names';
import * as z from 'zod';
import { weighted } from '../weighted-sum.ts';
import { whiten } from '../whitening.ts';
import { countFilled, gapTerms } from './gaps.ts';

/** Version 2 adds `pooled` and `season`. A file that has neither is written as version 1. */
export const CLASSIFIER_FORMAT = { format: 'verdigrid-classifier', formatVersion: 2 } as const;

export const classValue = z.int().min(0).max(255);
export const majoritySide = z.literal([1, 3, 5, 7], 'expected 1, 3, 5 or 7');

const covarianceSchema = z.array(z.array(finite));

export interface Gaussian {
  mean: number[];
  covariance: number[][];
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
        z.object({
          mean: z.array(finite),
          covariance: covarianceSchema.optional(),
          value: classValue,
          title: z.string().max(200),
          colour: z.string().regex(/^#[\da-f]{6}$/i),
        }),
      )
      .min(2)
      .max(LIMITS.classes),
    /** One covariance for all classes, in place of their own, and how far it was shrunk towards its diagonal. */
    pooled: z.object({ shrinkage: z.number(), covariance: covarianceSchema }).optional(),
    /** With it, cloudy dates are filled in, and the means and covariances go feature by feature. */
    season: z.object({ days: z.array(finite), usual: z.array(finite.nullable()) }).optional(),
    /** On polygons that were left out of the training. */
    heldOut: z.object({ pixels: z.int(), accuracy: z.number(), kappa: z.number() }).optional(),
  })
  .superRefine(({ classes, features, scenes, pooled, season }, context) => {
    const size = season ? countFilled(season) : features.length * scenes.length;
    const isSound = (covariance: number[][] = []): boolean =>
      [covariance, ...covariance].every(({ length }) => length === size) && whiten(covariance) !== undefined;
    const refuse = (...path: (string | number)[]): void =>
      context.addIssue({ code: 'custom', path, message: 'it is damaged. Train the model again.' });
    if (season && (season.days.length !== scenes.length || season.usual.length !== features.length * scenes.length))
      refuse('season');
    if (pooled && !isSound(pooled.covariance)) refuse('pooled');
    for (const [index, { mean, covariance }] of classes.entries())
      if (mean.length !== size || !(pooled || isSound(covariance))) refuse('classes', index);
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

/** A formula may be only so long. */
const WEIGHTS_IN_A_TERM = 60;

function sumTerms(name: string, bias: number, weights: readonly number[]): [string, string][] {
  const parts = range(0, Math.ceil(weights.length / WEIGHTS_IN_A_TERM)).map((part): [string, string] => {
    const places = range(part * WEIGHTS_IN_A_TERM, Math.min(weights.length, (part + 1) * WEIGHTS_IN_A_TERM));
    const own = places.map((place) => at(weights, place));
    return [
      `${name}_part${part}`,
      weighted(
        part === 0 ? bias : 0,
        own,
        places.map((place) => `x${place}`),
      ),
    ];
  });
  return [...parts, [name, parts.map(([part]) => part).join(' + ')]];
}

/** With one covariance, the squares are the same for all classes and drop out, which leaves a linear score. */
export function linearScore(mean: readonly number[], whitening: number[][]): { bias: number; weights: number[] } {
  const white = whitening.map((row) => dot(row, mean));
  const weights = mean.map((_, i) => -2 * sum(whitening.map((row, axis) => (row[i] ?? 0) * at(white, axis))));
  return { bias: dot(white, white), weights };
}

/** As terms of x0, x1 and so on: twice the negative log-likelihood, less a constant. */
function quadraticTerms(name: string, mean: readonly number[], covariance: number[][]): [string, string][] {
  const { weights = [], logDeterminant = 0 } = whiten(covariance) ?? {};
  const axes = weights.map((_, axis) => `${name}_${axis}`);
  return [
    ...weights.flatMap((row, axis) => sumTerms(at(axes, axis), -dot(row, mean), row)),
    [
      name,
      weighted(
        logDeterminant,
        axes.map(() => 1),
        axes.map((axis) => `${axis} ** 2`),
      ),
    ],
  ];
}

export function classifierProduct({ classes, pooled, season, ...model }: Classifier, name: string): ProductDefinition {
  const { method, scenes, features, majority, heldOut } = model;
  const seen = featureFormulas(features, scenes.length);
  const whitening = pooled && whiten(pooled.covariance)?.weights;
  const terms = [
    ...(season ? gapTerms(season, seen) : seen.map((formula, i) => [`x${i}`, formula])),
    ...classes.flatMap(({ value, mean, covariance = [] }) => {
      const score = whitening && linearScore(mean, whitening);
      return score ? sumTerms(`d${value}`, score.bias, score.weights) : quadraticTerms(`d${value}`, mean, covariance);
    }),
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
    classifier: { ...model, name, ...(pooled && { shrinkage: pooled.shrinkage }) },
    majority,
    ramp: 'viridis',
    isDefault: true,
    limits: `Holds for the ground and the season of ${scenes.join(', ')}. Cover that it has no class for takes the nearest. ${trust}`,
    source: `${STUDIES.report}; trained on your data`,
  };
}
