// Fits a method, and judges it on rows that it has not seen.
import { at, knownKeys, range, unique } from '@verdigrid/core/arrays';
import { measureAccuracy } from './accuracy.ts';
import { CannotFitError, type Fit, type FitOptions, firstPredictor, responseValue, type Sample } from './fit.ts';
import { fitExponential, fitLinear, fitLogarithm, fitPolynomial, fitStepwise } from './least-squares.ts';
import { fitLowess } from './lowess.ts';
import type { Accuracy } from './scores.ts';
import { fitSpline } from './spline.ts';

const FITTERS = {
  linear: fitLinear,
  poly: fitPolynomial,
  log: fitLogarithm,
  exp: fitExponential,
  spline: fitSpline,
  lowess: fitLowess,
  stepwise: fitStepwise,
} satisfies Record<string, (samples: readonly Sample[], options: FitOptions) => Fit>;

export type Method = keyof typeof FITTERS;
export const CALIBRATION_METHODS = knownKeys(FITTERS);

const FOLDS = 10;
/** Up to this many groups, each is left out in turn. */
const MOST_FOLDS = 100;

export interface GroupedSample extends Sample {
  group?: string | undefined;
}

export interface Calibration {
  method: Method;
  fit: Fit;
  fitted: Accuracy;
  /** Absent where too little is left without a fold. */
  crossValidated?: (Accuracy & { folds: number }) | undefined;
  /** For each sample, from the fit that did not see it. */
  heldOut?: number[] | undefined;
}

export function methodsFor(predictors: number): Method[] {
  return predictors > 1 ? ['linear', 'stepwise'] : CALIBRATION_METHODS.filter((method) => method !== 'stepwise');
}

/** Dealt in order of value, not of rows, so that sorting the table changes nothing. */
function assignFolds(samples: readonly GroupedSample[]): number[] {
  const sorted = samples.toSorted((a, b) => firstPredictor(a) - firstPredictor(b) || a.y - b.y);
  const units = unique(sorted.map((sample) => sample.group ?? sample));
  const count = samples[0]?.group !== undefined && units.length <= MOST_FOLDS ? units.length : FOLDS;
  const folds = new Map(units.map((unit, index) => [unit, index % count]));
  return samples.map((sample) => folds.get(sample.group ?? sample) ?? 0);
}

function crossValidate(
  samples: readonly GroupedSample[],
  fitTo: (rows: readonly Sample[]) => Fit,
): Partial<Calibration> {
  const folds = assignFolds(samples);
  try {
    const fits = range(0, unique(folds).length).map((fold) => fitTo(samples.filter((_, i) => folds[i] !== fold)));
    const heldOut = samples.map(({ x }, i) => at(fits, at(folds, i)).predict(x));
    return { heldOut, crossValidated: { ...measureAccuracy(samples.map(responseValue), heldOut), folds: fits.length } };
  } catch (error) {
    if (error instanceof CannotFitError) return {};
    throw error;
  }
}

export function calibrate(samples: readonly GroupedSample[], method: Method, options: FitOptions): Calibration {
  if (!['stepwise', ...methodsFor(samples[0]?.x.length ?? 0)].includes(method))
    throw new CannotFitError('it takes one predictor. For several, use linear or stepwise');
  const fitTo = (rows: readonly Sample[]): Fit => {
    if (rows.length === 0) throw new CannotFitError('no row is left');
    return FITTERS[method](rows, options);
  };
  const fit = fitTo(samples);
  const fitted = measureAccuracy(
    samples.map(responseValue),
    samples.map(({ x }) => fit.predict(x)),
  );
  return { method, fit, fitted, ...crossValidate(samples, fitTo) };
}
