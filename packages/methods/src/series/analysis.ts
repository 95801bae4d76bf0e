// An analysis is data: its products, and what the names in their formulas stand for.
import type { ProductDefinition } from '@verdigrid/core/products/definition';

/** One name of a periodic analysis: the period's composite of a product, or another analysis of the same period. */
export type PeriodInput = { composite: string; isOfDroughtYear?: boolean } | { analysis: string };

/**
 * Made for each ten days or month. One that compares with other years also has `early` and `late`, which have a value
 * where the first input was seen about as early, and as late, in the period as in those years. See `unseen_days`.
 */
export interface PeriodicAnalysis {
  span: 'period';
  products: ProductDefinition[];
  /** The grid tiles of the first become the result's. */
  inputs: Readonly<Record<string, PeriodInput>>;
  /** Adds `low`, `high` and `years`: the first input's extremes and count at this time of the reference years. */
  hasReference?: boolean;
}

/**
 * Made from each pixel's whole series: once for each season, or once for the whole record. Its formulas have `values`
 * and their `days`, the `ends` of the dates, and the source's `breadth` and `cloud_shift` (see source-traits.ts).
 */
export interface SeasonalAnalysis {
  span: 'season' | 'record';
  products: ProductDefinition[];
  /** The daily product that it adds up. Its formulas then have `weights` too, one for each of `length` days. */
  sums?: string;
  /** By id, its products that are in the source's own unit, and those in that unit for each year. */
  levels?: readonly string[];
  rates?: readonly string[];
}

export type Analysis = PeriodicAnalysis | SeasonalAnalysis;
