import { MOST_THERMAL_BANDS, thermalBandName } from '../../sensors/band-names.ts';
import type { ProductDefinition } from '../definition.ts';
import { STUDIES } from './studies.ts';

const SEPARATED = {
  limits:
    'Needs two or more bands of thermal radiance, and your atmosphere. With two, as Landsat has, it can be several kelvin off: prefer lst.',
  source: `${STUDIES.report}; Gillespie et al., 1998`,
};

function bandEmissivity(band: number): ProductDefinition {
  return {
    id: `emissivity-tes${band}`,
    title: `Emissivity of thermal band ${band}`,
    description: 'As temperature-emissivity separation finds it.',
    formula: `separated(${band}, thermal) + 0 * ${thermalBandName(band - 1)}`,
    range: [0, 1],
    display: [0.85, 1],
    ramp: 'viridis',
    ...SEPARATED,
  };
}

export const TEMPERATURE: readonly ProductDefinition[] = [
  {
    id: 'lst',
    title: 'Land surface temperature',
    description: 'Temperature of the surface, from thermal radiance corrected for the atmosphere and for emissivity.',
    formula: [
      'k2 / ln(k1 / ((trad - urad) / (emissivity * atran) - (1 - emissivity) / emissivity * drad) + 1) - 273.15',
      'lwir11 - 273.15',
    ],
    unit: '°C',
    range: [-100, 100],
    display: [0, 50],
    ramp: 'inferno',
    isDefault: true,
    limits: 'Of the surface at the overpass, not of the air. Landsat senses it at 60-120 m. Too cold beside cloud.',
    source: STUDIES.report,
  },
  {
    id: 'lst-night',
    title: 'Land surface temperature at night',
    description: "Temperature of the surface at the night overpass, as MODIS's product gives it.",
    formula: 'lwir11_night - 273.15',
    unit: '°C',
    range: [-100, 100],
    display: [-20, 30],
    ramp: 'inferno',
    limits: 'From MODIS 11A1 and 11A2 only, for which it is a default. Cloud is missed more often at night.',
    source: 'NASA MODIS',
  },
  {
    id: 'brightness-temperature',
    title: 'Brightness temperature',
    description: 'The temperature of a black body that would give the radiance seen at the satellite.',
    formula: 'k2 / ln(k1 / trad + 1) - 273.15',
    unit: '°C',
    range: [-100, 100],
    display: [0, 50],
    ramp: 'inferno',
    limits:
      'Not corrected for the atmosphere or for emissivity, so usually some degrees under lst. A default for Landsat Level-1.',
    source: "Planck's law",
  },
  {
    id: 'emissivity',
    title: 'Thermal emissivity',
    description: 'Emissivity near 11 µm, mixed from those of soil and leaves by the vegetation cover.',
    formula: 'water ? of_water : ndvi < threshold ? of_soil : of_leaves * fvc + of_soil * (1 - fvc) + roughness',
    parameters: { threshold: 0.2, of_water: 0.991, of_soil: 0.97, of_leaves: 0.985, roughness: 0.005 },
    byKind: {
      asphalt: { of_soil: 0.95 },
      paving: { of_soil: 0.88 },
      rubber: { of_soil: 0.88 },
      sand: { of_soil: 0.94 },
      steel: { of_soil: 0.9 },
    },
    range: [0, 1],
    display: [0.96, 1],
    ramp: 'viridis',
    limits: 'Without a class map, all bare surfaces get one value, which is too high for sand, paving and metal.',
    source: STUDIES.report,
  },
  {
    id: 'lst-tes',
    title: 'Land surface temperature, by separation',
    description: 'Temperature found together with emissivity, from how the thermal bands differ. It needs no ndvi.',
    formula: 'separated(0, thermal) - 273.15',
    unit: '°C',
    range: [-100, 100],
    display: [0, 50],
    ramp: 'inferno',
    ...SEPARATED,
  },
  ...Array.from({ length: MOST_THERMAL_BANDS }, (_, index) => bandEmissivity(index + 1)),
];
