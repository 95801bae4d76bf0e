import { at, dot, mean } from '@verdigrid/core/arrays';
import type { Accuracy } from './scores.ts';

const orNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

export function measureAccuracy(observed: readonly number[], predicted: readonly number[]): Accuracy {
  const errors = predicted.map((value, i) => value - at(observed, i));
  const [a = [], b = []] = [observed, predicted].map((values) => {
    const centre = mean(values);
    return values.map((value) => value - centre);
  });
  const varies = observed.some((value) => value !== observed[0]);
  return {
    n: observed.length,
    r2: varies ? 1 - dot(errors, errors) / dot(a, a) : null,
    rmse: Math.sqrt(dot(errors, errors) / errors.length),
    bias: mean(errors),
    mae: mean(errors.map(Math.abs)),
    r: varies ? orNull(dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))) : null,
    relativeError: orNull(100 * mean(errors.map((error, i) => Math.abs(error / at(observed, i))))),
  };
}
