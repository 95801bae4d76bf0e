type Pair = readonly [number, number];

/** A number, or a curve as its [x, y] points. */
export type Parameters = Readonly<Record<string, number | readonly Pair[]>>;

export interface CustomProduct {
  formula: string;
  title?: string;
  description?: string;
  unit?: string;
  parameters?: Parameters;
  /** Results are held to it and stored as 16-bit integers. Without it they are stored as floats. */
  range?: Pair;
  /** The step between stored values. */
  precision?: number;
  /** The stretch of the colour ramp. */
  display?: Pair;
  ramp?: 'ylgn' | 'ylgnbu' | 'brbg' | 'viridis' | 'inferno';
  /** Water is nodata. */
  landOnly?: boolean;
  limits?: string;
  source?: string;
}

/** The content of a config file. docs/config.md describes each key. */
export interface Config {
  products?: readonly string[];
  /** By product. */
  parameters?: Readonly<Record<string, Parameters>>;
  /** Your own products, by id. */
  formulas?: Readonly<Record<string, string | CustomProduct>>;
  masks?: Partial<Record<'cloud' | 'cirrus' | 'shadow' | 'snow' | 'dark' | 'unclassified' | 'water', boolean>>;
  resampling?: 'nearest' | 'bilinear';
  /** Buckets whose reads you agree to pay for. */
  requesterPays?: readonly string[];
}
