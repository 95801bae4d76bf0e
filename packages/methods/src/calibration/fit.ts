import { InvalidInputError } from '@verdigrid/core/errors';
import { curveThrough, type Knots } from '@verdigrid/core/formula/curve';
import type { ParameterValue } from '@verdigrid/core/products/definition';
import { toSignificant } from '@verdigrid/core/rounding';

/** One measurement: its predictors, and the response. */
export interface Sample {
  x: readonly number[];
  y: number;
}

export interface Fit {
  /** Of x1, x2 and so on. */
  formula: string;
  parameters: Record<string, ParameterValue>;
  /** Which predictors it uses, from 0. */
  kept: number[];
  /** For people, in the predictors' own names. */
  equation(names: readonly string[]): string;
  /** In the order of the equation, whose constant comes first. */
  coefficients?: number[];
  predict(x: readonly number[]): number;
}

export interface FitOptions {
  /** Of the polynomial. */
  degree: number;
  /** Of the spline. */
  knots: number;
  /** The share of the points that each of LOWESS's lines sees. */
  span: number;
  /** The level of significance that a predictor needs to stay. */
  alpha: number;
}

/** The samples do not allow the method. */
export class CannotFitError extends InvalidInputError {
  override name = 'CannotFitError';
}

export const firstPredictor = ({ x: [first = Number.NaN] }: Pick<Sample, 'x'>): number => first;

export const responseValue = ({ y }: Sample): number => y;

export const shown = (value: number): string => String(toSignificant(value, 5));

export function curveFit(knots: Knots): Fit {
  const curve = curveThrough(knots);
  const points = knots.map((knot) => `(${knot.map(shown).join(', ')})`);
  return {
    formula: 'curve(x1)',
    parameters: { curve: knots },
    kept: [0],
    equation: ([name]) =>
      `a curve of ${name} through ${points.length > 8 ? `${points.length} knots` : points.join(' ')}`,
    predict: (x) => curve(firstPredictor({ x })),
  };
}
