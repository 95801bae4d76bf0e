import { flagClasses, type ProductDefinition } from '../definition.ts';
import { STUDIES } from './studies.ts';

const CARBON = {
  unit: 'g C/m²/day',
  range: [0, 30],
  ramp: 'ylgn',
  landOnly: true,
  zonal: { totals: { carbon_t: 0.01, co2_t: 0.0367 } },
} as const;
const WHEAT = { unit: 'c/ha', ramp: 'ylgn', landOnly: true, onlyIn: 'wheat' } as const;

const yieldAt = (optimal: string): string =>
  `82.7 * biomass / ${optimal} * exp(-(0.8 * (biomass / ${optimal} - 0.4)) ** 2)`;

export const PRODUCTIVITY: readonly ProductDefinition[] = [
  {
    id: 'gpp',
    title: 'Gross primary production',
    description: "The carbon that photosynthesis fixes in a day, from the absorbed light and that day's weather.",
    formula:
      'efficiency * fpar * par * clamp((tmin - cold) / (mild - cold), 0, 1) * clamp((dry - vpd) / (dry - humid), 0, 1)',
    parameters: { efficiency: 1.3, cold: -8, mild: 12.02, humid: 650, dry: 4500 },
    byKind: {
      deciduous: { efficiency: 1.526, cold: -6, mild: 9.94, dry: 2900 },
      coniferous: { efficiency: 1.211, cold: -8, mild: 8.31, dry: 3000 },
    },
    ...CARBON,
    display: [0, 12],
    limits: 'Needs your weather. Without a class map, all cover is taken for cropland. It knows nothing of dry soil.',
    source: `${STUDIES.report}; the parameters of MODIS`,
  },
  {
    id: 'npp',
    title: 'Net primary production',
    description: 'The carbon that plants keep in a day, after their own respiration.',
    formula: 'kept * gpp',
    parameters: { kept: 0.45 },
    ...CARBON,
    display: [0, 6],
    limits: 'One share of gpp for all plants and seasons.',
    source: STUDIES.report,
  },
  {
    id: 'biomass',
    title: 'Green biomass of wheat',
    description: 'Fresh mass above the ground, in centners (100 kg) a hectare, from rvi.',
    formula: 'd > 0 && d <= densest ? kp * d / (alpha * (kp - d)) : nodata',
    terms: { d: 'rvi - soil', densest: 'most * alpha * kp / (kp + most * alpha)' },
    parameters: { soil: 1.3, alpha: 0.024, kp: 20.6, most: 317, fair: 80, good: 150, uneven: 0.35 },
    flags: {
      formula: 'd <= 0 ? 1 : d > densest ? 2 : 0',
      classes: flagClasses('In range', 'No greener than bare soil', 'Denser than the model was tested for'),
    },
    ...WHEAT,
    range: [0, 1500],
    precision: 0.1,
    display: [0, 320],
    caveat: { text: 'uncalibrated: fitted to a sensor of 1992', until: ['alpha', 'kp'] },
    zonal: { isGraded: true },
    limits: 'Winter wheat at stem elongation, up to 317 c/ha. Dense wheat lies past that, and is nodata.',
    source: STUDIES.wheat,
  },
  {
    id: 'yield',
    title: 'Expected yield of wheat',
    description: 'Grain, in centners (100 kg) a hectare, from how near the biomass is to the best for its stage.',
    formula: [yieldAt('optimal_by_stage(degree_days)'), yieldAt('optimal')],
    required: { optimal: 'number', optimal_by_stage: 'curve' },
    flags: { formula: '1 - count(biomass)', classes: flagClasses('In range', 'Its biomass is out of range') },
    ...WHEAT,
    range: [0, 200],
    display: [0, 80],
    zonal: { totals: { harvest_t: 0.1 } },
    limits: 'Needs the optimal biomass for the growth stage. It peaks at 66.5 c/ha, under many modern crops.',
    source: STUDIES.wheat,
  },
];
