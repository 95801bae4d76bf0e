import type { Knots } from '../formula/curve.ts';
import type { RampName } from './ramps.ts';

export type Range = readonly [low: number, high: number];
export type ParameterValue = number | Knots;

/** All that there is to know of a product. The kernel, the STAC fields, the legend and the docs come from it. */
export interface ProductDefinition {
  id: string;
  title: string;
  description: string;
  /** Of several, the first whose bands the scene has is used. */
  formula: string | readonly string[];
  /** The input that holds this very product, in scenes whose provider has computed it. */
  given?: string;
  /** Numbers and curves that the formula names, and that the config may change. */
  parameters?: Readonly<Record<string, ParameterValue>>;
  unit?: string;
  /** Results are held to it and stored as 16-bit integers. Without it they are stored as floats. */
  range?: Range;
  /** The step between stored values. By default, the finest power of ten that fits the range. */
  precision?: number;
  /** The stretch of the colour ramp. By default, the range. */
  display?: Range;
  ramp: RampName;
  /** Water is nodata. */
  landOnly?: boolean;
  /** Made unless the user names other products. */
  isDefault?: boolean;
  /** A warning that goes wherever the product is shown, until the config sets all of `until`. */
  caveat?: { text: string; until: readonly string[] };
  /** Limits of validity. */
  limits: string;
  source: string;
}

export function formulasOf({ formula }: ProductDefinition): readonly string[] {
  return typeof formula === 'string' ? [formula] : formula;
}

/** A product's name in other formulas, where a hyphen would be a minus. */
export function variableName(id: string): string {
  return id.replaceAll('-', '_');
}
