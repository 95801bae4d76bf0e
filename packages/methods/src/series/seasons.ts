// Each takes a whole range of dates.
import { STUDIES } from '@verdigrid/core/products/built-in/studies';
import { flagClasses, type ProductDefinition } from '@verdigrid/core/products/definition';
import type { SeasonalAnalysis } from './analysis.ts';

const SEASON = {
  terms: {
    season:
      'phenology(breadth, cloud_shift, dip, smoothing, least_observations, least_amplitude, longest_gap, ends, days, values)',
  },
  parameters: { dip: 0.15, smoothing: 20, least_observations: 8, least_amplitude: 0.1, longest_gap: 50 },
  ramp: 'viridis',
  limits:
    'Of the highest peak in the dates: a second crop is not seen. Good to about half the gap between clear dates.',
  source: `${STUDIES.report}; our smoothing and thresholds`,
} as const;
const DAY = { ...SEASON, unit: 'day of the year', range: [0, 800], precision: 0.1, isStretchedToFit: true } as const;

const TREND = {
  terms: { fit: 'trend(breadth, cloud_shift, dip, least_observations, least_years, days, values)' },
  parameters: { dip: 0.15, least_observations: 12, least_years: 1.9 },
  ramp: 'brbg',
  limits: 'Says nothing of significance. A change of crop or of sensor looks like a trend.',
  source: `${STUDIES.urban}; we fit the line together with the annual cycle`,
} as const;

function seasonTotal(product: string, title: string): ProductDefinition {
  return {
    id: `${product}-total`,
    title: `${title} of the season`,
    description: `The sum of ${product} over every day of the season, between the clear dates too.`,
    formula: 'part(season, 1)',
    terms: {
      season: 'season_total(breadth, cloud_shift, dip, longest_gap, unseen_share, length, weights, days, values)',
    },
    parameters: { dip: 0.15, longest_gap: 50, unseen_share: 0.1 },
    flags: { formula: 'part(season, 0)', classes: flagClasses('Known', 'Too much of the season is unseen') },
    unit: 'g C/m²',
    range: [0, 6000],
    isStretchedToFit: true,
    ramp: 'ylgn',
    zonal: { totals: { carbon_t: 0.01, co2_t: 0.0367 } },
    limits: `Carries the limits of ${product}.`,
    source: STUDIES.report,
  };
}

export const SEASON_ANALYSES = {
  phenology: {
    span: 'season',
    levels: ['season-peak-value', 'season-amplitude'],
    products: [
      {
        id: 'season-peak',
        title: 'Peak of the season',
        description: 'The day on which the smoothed curve is highest.',
        formula: 'part(season, 2)',
        flags: {
          formula: 'part(season, 0)',
          classes: flagClasses('Known', 'Too few clear dates', 'No season', 'The start or the end was not seen'),
        },
        ...DAY,
      },
      {
        id: 'season-start',
        title: 'Start of the season',
        description: 'The day on which the curve rises through half its amplitude.',
        formula: 'part(season, 1)',
        ...DAY,
      },
      {
        id: 'season-end',
        title: 'End of the season',
        description: 'The day on which the curve falls through half its amplitude.',
        formula: 'part(season, 3)',
        ...DAY,
      },
      {
        id: 'season-length',
        title: 'Length of the season',
        description: 'From its start to its end.',
        formula: 'part(season, 3) - part(season, 1)',
        ...DAY,
        unit: 'days',
      },
      {
        id: 'season-peak-value',
        title: 'Peak value of the season',
        description: 'The top of the smoothed curve.',
        formula: 'part(season, 4)',
        ...SEASON,
        ramp: 'ylgn',
      },
      {
        id: 'season-amplitude',
        title: 'Amplitude of the season',
        description: 'The top of the smoothed curve, less its bottom.',
        formula: 'part(season, 5)',
        ...SEASON,
        ramp: 'ylgn',
      },
    ],
  },
  trend: {
    span: 'record',
    levels: ['trend-mean'],
    rates: ['trend'],
    products: [
      {
        id: 'trend',
        title: 'Change in a year',
        description: 'The slope of the least-squares line through all clear dates.',
        formula: 'part(fit, 2)',
        flags: {
          formula: 'part(fit, 0)',
          classes: flagClasses('Known', 'Too few clear dates', 'They span too short a time'),
        },
        ...TREND,
      },
      {
        id: 'trend-percent',
        title: 'Relative change in a year',
        description: 'The same slope, in % of the mean.',
        formula: '100 * part(fit, 2) / abs(part(fit, 1))',
        ...TREND,
        unit: '%/year',
        display: [-10, 10],
      },
      {
        id: 'trend-mean',
        title: 'Mean of the clear dates',
        description: 'Seasons with more clear dates weigh more in it.',
        formula: 'part(fit, 1)',
        ...TREND,
        ramp: 'viridis',
      },
      {
        id: 'annual-share',
        title: "The annual cycle's share",
        description: 'Of the variance about the line.',
        formula: 'part(fit, 3)',
        ...TREND,
        range: [0, 1],
        ramp: 'viridis',
      },
      {
        id: 'strongest-period',
        title: 'Strongest period',
        description: "Of the variation about the line, by Burg's spectrum.",
        formula: 'part(fit, 4)',
        ...TREND,
        unit: 'days',
        display: [0, 800],
        ramp: 'viridis',
      },
    ],
  },
  'gpp-total': { span: 'season', sums: 'gpp', products: [seasonTotal('gpp', 'Gross primary production')] },
  'npp-total': { span: 'season', sums: 'npp', products: [seasonTotal('npp', 'Net primary production')] },
} satisfies Record<string, SeasonalAnalysis>;
