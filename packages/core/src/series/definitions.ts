// The products that are made through time. Their formulas' names are given by stac/src/analysis.
import { STUDIES } from '../products/built-in/studies.ts';
import { flagClasses, type ProductDefinition } from '../products/definition.ts';

const CONDITION = { unit: '%', range: [0, 100], ramp: 'brbg', zonal: { drought: { below: 30 } } } as const;

/** `now` is the period's composite; `low`, `high` and `years` are of the same period in the reference years. */
function conditionIndex(
  distance: string,
  spread: number,
): Pick<ProductDefinition, 'formula' | 'terms' | 'parameters' | 'flags'> {
  return {
    formula: `doubt == 0 ? 100 * (${distance}) / (high - low) : nodata`,
    terms: { doubt: '!count(now) ? 1 : first(years, 0) < least_years ? 2 : high - low < least_spread ? 3 : 0' },
    parameters: { least_years: 3, least_spread: spread },
    flags: {
      formula: 'doubt',
      classes: flagClasses(
        'Known',
        'No clear view in the period',
        'Too few clear reference years',
        'The reference years hardly differ',
      ),
    },
  };
}

const SEASON = {
  terms: {
    season:
      'phenology(dip * breadth, smoothing, least_observations, least_amplitude * breadth, longest_gap, ends, days, values)',
  },
  parameters: { dip: 0.15, smoothing: 20, least_observations: 8, least_amplitude: 0.1, longest_gap: 50 },
  ramp: 'viridis',
  limits:
    'Of the highest peak in the dates: a second crop is not seen. Good to about half the gap between clear dates.',
  source: `${STUDIES.report}; our smoothing and thresholds`,
} as const;
const DAY = { ...SEASON, unit: 'day of the year', range: [0, 800], precision: 0.1, isStretchedToFit: true } as const;

const TREND = {
  terms: { fit: 'trend(dip * breadth, least_observations, least_years, days, values)' },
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
    terms: { season: 'season_total(dip * breadth, longest_gap, unseen_share, length, weights, days, values)' },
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

export const ANALYSES = {
  vci: [
    {
      id: 'vci',
      title: 'Vegetation condition index',
      description:
        'Where ndvi stands between its lowest and highest of this time of year. Under 30 is stress, and over 70 favourable.',
      ...conditionIndex('now - low', 0.02),
      ...CONDITION,
      limits:
        'Crop rotation moves a single field as much as drought does, so read it by district. Few years make it coarse.',
      source: STUDIES.report,
    },
  ],
  tci: [
    {
      id: 'tci',
      title: 'Temperature condition index',
      description: 'How cool the surface is for this time of year: 0 is as hot as it has been, and 100 as cool.',
      ...conditionIndex('high - now', 0.5),
      ...CONDITION,
      limits: "With one or two clear passes in a period, it mostly tells those days' weather.",
      source: STUDIES.report,
    },
  ],
  vhi: [
    {
      id: 'vhi',
      title: 'Vegetation health index',
      description: 'The mean of vci and tci. Under 30 is drought.',
      formula: 'weight * first(vci) + (1 - weight) * first(tci)',
      parameters: { weight: 0.5 },
      flags: { formula: '!count(vci) ? 1 : !count(tci) ? 2 : 0', classes: flagClasses('Known', 'No vci', 'No tci') },
      ...CONDITION,
      limits: 'Takes heat to be harmful, which it is not where warmth limits growth.',
      source: 'Kogan, 1995',
    },
  ],
  mcri: [
    {
      id: 'mcri',
      title: 'Moisture against a drought year',
      description:
        'How much wetter the surface is than at this time of a year of drought. 0 or less is as dry as then.',
      formula: '(now - drought) / (now + drought + 2)',
      flags: {
        formula: '!count(now) ? 1 : !count(drought) ? 2 : 0',
        classes: flagClasses('Known', 'No clear view in the period', 'None in the drought year'),
      },
      range: [-1, 1],
      display: [-0.3, 0.3],
      ramp: 'brbg',
      zonal: { drought: { below: 0 } },
      limits: 'Compares two single years, so a change of crop shows as much as one of moisture.',
      source: STUDIES.report,
    },
  ],
  'drought-index': [
    {
      id: 'drought-index',
      title: 'Day-and-night drought index',
      description: 'Day and night temperature over ndvi. From 1,400 is drought, and from 1,600 severe drought.',
      formula: 'doubt == 0 ? heat / now : nodata',
      terms: {
        heat: 'first(by_day) + first(by_night) + 2 * 273.15',
        doubt: '!count(heat + now) ? 1 : now < least_ndvi ? 2 : 0',
      },
      parameters: { least_ndvi: 0.1 },
      flags: { formula: 'doubt', classes: flagClasses('Known', 'No clear view by day or by night', 'No vegetation') },
      unit: 'K',
      range: [0, 6500],
      precision: 0.1,
      display: [600, 2000],
      ramp: 'inferno',
      zonal: { drought: { above: 1400 } },
      limits: 'Its thresholds were set on uncorrected AVHRR, whose ndvi is lower. Bare fields read as drought.',
      source: STUDIES.report,
    },
  ],
  phenology: [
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
  trend: [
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
  'gpp-total': [seasonTotal('gpp', 'Gross primary production')],
  'npp-total': [seasonTotal('npp', 'Net primary production')],
} satisfies Record<string, ProductDefinition[]>;

export type AnalysisName = keyof typeof ANALYSES;
export const ANALYSIS_NAMES = Object.keys(ANALYSES) as [AnalysisName];

/** These are made for each regular period, from composites. The others take a whole range of dates. */
export const PERIODIC_ANALYSES = ['vci', 'tci', 'vhi', 'mcri', 'drought-index'] as const satisfies AnalysisName[];
export type PeriodicAnalysis = (typeof PERIODIC_ANALYSES)[number];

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
