// Each is made for a regular period, from composites.
import { STUDIES } from '@verdigrid/core/products/built-in/studies';
import { flagClasses, type ProductDefinition } from '@verdigrid/core/products/definition';
import type { PeriodicAnalysis } from './analysis.ts';

const CONDITION = { unit: '%', range: [0, 100], ramp: 'brbg', zonal: { drought: { below: 30 } } } as const;

/** Plants change within a period, so a view of one end of it cannot be compared with years that saw the other. */
const SEEN_IN_PART = {
  formula: '!count(early) || !count(late)',
  title: 'Not seen in the same part of the period as before',
};
const UNSEEN_DAYS = 12;

/** `now` is the period's composite; `low`, `high` and `years` are of the same period in the reference years. */
function conditionIndex(
  distance: string,
  spread: number,
): Pick<ProductDefinition, 'formula' | 'terms' | 'parameters' | 'flags'> {
  return {
    formula: `doubt == 0 ? 100 * (${distance}) / (high - low) : nodata`,
    terms: {
      doubt: `!count(now) ? 1 : first(years, 0) < least_years ? 2 : high - low < least_spread ? 3 : ${SEEN_IN_PART.formula} ? 4 : 0`,
    },
    parameters: { least_years: 3, least_spread: spread, unseen_days: UNSEEN_DAYS },
    flags: {
      formula: 'doubt',
      classes: flagClasses(
        'Known',
        'No clear view in the period',
        'Too few clear reference years',
        'The reference years hardly differ',
        SEEN_IN_PART.title,
      ),
    },
  };
}

export const DROUGHT_INDICES = {
  vci: {
    span: 'period',
    inputs: { now: { composite: 'ndvi' } },
    hasReference: true,
    products: [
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
  },
  tci: {
    span: 'period',
    inputs: { now: { composite: 'lst' } },
    hasReference: true,
    products: [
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
  },
  vhi: {
    span: 'period',
    inputs: { vci: { analysis: 'vci' }, tci: { analysis: 'tci' } },
    products: [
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
  },
  mcri: {
    span: 'period',
    inputs: { now: { composite: 'nwi' }, drought: { composite: 'nwi', isOfDroughtYear: true } },
    products: [
      {
        id: 'mcri',
        title: 'Moisture against a drought year',
        description:
          'How much wetter the surface is than at this time of a year of drought. 0 or less is as dry as then.',
        formula: 'doubt == 0 ? (now - drought) / (now + drought + 2) : nodata',
        terms: { doubt: `!count(now) ? 1 : !count(drought) ? 2 : ${SEEN_IN_PART.formula} ? 3 : 0` },
        parameters: { unseen_days: UNSEEN_DAYS },
        flags: {
          formula: 'doubt',
          classes: flagClasses('Known', 'No clear view in the period', 'None in the drought year', SEEN_IN_PART.title),
        },
        range: [-1, 1],
        display: [-0.3, 0.3],
        ramp: 'brbg',
        zonal: { drought: { below: 0 } },
        limits: 'Compares two single years, so a change of crop shows as much as one of moisture.',
        source: STUDIES.report,
      },
    ],
  },
  'drought-index': {
    span: 'period',
    inputs: { now: { composite: 'ndvi' }, by_day: { composite: 'lst' }, by_night: { composite: 'lst-night' } },
    products: [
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
  },
} satisfies Record<string, PeriodicAnalysis>;
