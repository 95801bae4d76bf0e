// What can be made through time. The command, the library and the monitor have whatever is listed here.

import { knownKeys, unique } from '@verdigrid/core/arrays';
import type { Analysis } from './analysis.ts';
import { DROUGHT_INDICES } from './drought-indices.ts';
import { SEASON_ANALYSES } from './seasons.ts';

const LISTED = { ...DROUGHT_INDICES, ...SEASON_ANALYSES };

export type AnalysisName = keyof typeof LISTED;
export const ANALYSES: Readonly<Record<AnalysisName, Analysis>> = LISTED;
export const ANALYSIS_NAMES = knownKeys(ANALYSES);

/** By the function that each is in formulas. */
export const COMPOSITE_METHODS = { median: 'median', max: 'highest', mean: 'mean', mode: 'mode' } as const;
export type CompositeMethod = keyof typeof COMPOSITE_METHODS;

/** An analysis, and then those that it is made from. */
export function analysisParts(name: AnalysisName): Analysis[] {
  const analysis = ANALYSES[name];
  const inputs = analysis.span === 'period' ? Object.values(analysis.inputs) : [];
  return [
    analysis,
    ...inputs.flatMap((input) => ('analysis' in input ? analysisParts(input.analysis as AnalysisName) : [])),
  ];
}

/** What a periodic analysis needs, itself or through its parts. A seasonal one needs none of it. */
export function analysisNeeds(name: AnalysisName): { composites: string[]; reference: boolean; droughtYear: boolean } {
  const parts = analysisParts(name).filter((part) => part.span === 'period');
  const composites = parts.flatMap(({ inputs }) => Object.values(inputs)).filter((input) => 'composite' in input);
  return {
    composites: unique(composites.map(({ composite }) => composite)),
    reference: parts.some(({ hasReference }) => hasReference),
    droughtYear: composites.some(({ isOfDroughtYear }) => isOfDroughtYear),
  };
}
