// What can be made through time.
import { knownKeys } from '@verdigrid/core/arrays';
import { DROUGHT_INDICES } from './drought-indices.ts';
import { SEASON_ANALYSES } from './seasons.ts';

export const ANALYSES = { ...DROUGHT_INDICES, ...SEASON_ANALYSES };

export type AnalysisName = keyof typeof ANALYSES;
export const ANALYSIS_NAMES = knownKeys(ANALYSES);

export type PeriodicAnalysis = keyof typeof DROUGHT_INDICES;
export const PERIODIC_ANALYSES = knownKeys(DROUGHT_INDICES);

/** By the function that each is in formulas. */
export const COMPOSITE_METHODS = { median: 'median', max: 'highest', mean: 'mean', mode: 'mode' } as const;
export type CompositeMethod = keyof typeof COMPOSITE_METHODS;

/** The scene products that each is made from. The first one's cells become its own. */
export const INDEX_SOURCES: Record<PeriodicAnalysis, readonly [string, ...string[]]> = {
  vci: ['ndvi'],
  tci: ['lst'],
  vhi: ['ndvi', 'lst'],
  mcri: ['nwi'],
  'drought-index': ['ndvi', 'lst', 'lst-night'],
};
