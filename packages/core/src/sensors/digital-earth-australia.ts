// Digital Earth Australia's surface reflectance, from Sentinel-2 and from Landsat.

import { toUtc } from '../input/timestamp.ts';
import { hasLabel } from './band-labels.ts';
import { type BandSpec, findBands } from './find-band.ts';
import { chosen } from './quality.ts';
import { knownSatellite } from './satellites.ts';
import { TEN_THOUSANDTHS } from './scales.ts';
import type { Band, Masks, QualityRule } from './scene.ts';
import { type Sensor, textProperty } from './source-item.ts';

const SHARED = { coastal: 'coastal_aerosol', blue: 'blue', green: 'green', red: 'red' };
const FROM_LANDSAT = { ...SHARED, nir08: 'nir', swir16: 'swir_1', swir22: 'swir_2' };
/** Here swir_2 is the band at 1.6 µm. */
const FROM_SENTINEL = {
  ...SHARED,
  rededge1: 'red_edge_1',
  rededge2: 'red_edge_2',
  rededge3: 'red_edge_3',
  nir: 'nir_1',
  nir08: 'nir_2',
  swir16: 'swir_2',
  swir22: 'swir_3',
};
const REFLECTANCE = { kind: 'reflectance', usual: TEN_THOUSANDTHS, fill: -999 } as const;

const QUALITY_BANDS: readonly BandSpec[] = [
  { name: 'oa_fmask', keys: ['oa_fmask', 'fmask'], kind: 'quality' },
  { name: 's2cloudless', keys: ['oa_s2cloudless_mask', 's2cloudless_mask'], kind: 'quality' },
  {
    name: 'contiguity',
    keys: ['oa_nbart_contiguity', 'nbart_contiguity', 'oa_nbar_contiguity', 'nbar_contiguity'],
    kind: 'quality',
  },
];

/** Classes, unlike the bits of HLS's Fmask. s2cloudless has the first two, and in both 0 is fill. */
const [CLEAR, WATER] = [1, 5];
const MASKABLE = { cloud: 2, shadow: 3, snow: 4 };

/** A pixel is cloud if either mask says so. Contiguity is 1 where every band has a value. */
function qualityRule(bands: ReadonlyMap<string, Band>, masks: Masks): QualityRule | undefined {
  const kept = [CLEAR, WATER, ...chosen(MASKABLE, masks, false)].join(', ');
  const rules = ['oa_fmask', 's2cloudless'].filter((name) => bands.has(name)).map((name) => `oneof(${name}, ${kept})`);
  if (rules.length === 0) return undefined;
  return {
    clear: [...rules, ...(bands.has('contiguity') ? ['contiguity == 1'] : [])].join(' && '),
    water: bands.has('oa_fmask') ? `oa_fmask == ${WATER}` : undefined,
  };
}

export const DIGITAL_EARTH_AUSTRALIA: Sensor = {
  recognises: (item) => /^ga_(ls|s2)\w+_ard_/.test(item.collection ?? '') || hasLabel(item, 'nbart_red', 'nbar_red'),

  read(item) {
    const satellite = knownSatellite(item);
    const isLandsat = satellite ? satellite.mission === 'landsat' : hasLabel(item, 'nbart_nir', 'nbar_nir');
    // NBART is corrected for the terrain too, so it comes before NBAR.
    const layers = Object.entries(isLandsat ? FROM_LANDSAT : FROM_SENTINEL).map(([name, key]) => ({
      name,
      keys: [`nbart_${key}`, `nbar_${key}`, key, name],
      ...REFLECTANCE,
    }));
    const bands = findBands(item, [...layers, ...QUALITY_BANDS]);
    return {
      collection: isLandsat ? 'dea-landsat' : 'dea-sentinel-2',
      platform: satellite?.name ?? satellite?.mission,
      version: toUtc(textProperty(item, 'odc:processing_datetime')),
      bands,
      quality: (masks) => qualityRule(bands, masks),
    };
  },
};
