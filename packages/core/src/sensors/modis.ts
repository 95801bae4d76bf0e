// MODIS land products as GeoTIFFs, one for each layer.

import { InvalidInputError } from '../errors.ts';
import { type BandSpec, findBands } from './find-band.ts';
import { bitMaskRule, chosen } from './quality.ts';
import { TEN_THOUSANDTHS } from './scales.ts';
import type { Band, Masks, QualityRule } from './scene.ts';
import type { Sensor, SourceItem } from './source-item.ts';

interface ModisProduct {
  layers: BandSpec[];
  quality(bands: ReadonlyMap<string, Band>, masks: Masks): QualityRule | undefined;
  extraDefaults?: string[];
}

/** Of the eight kinds of surface, all but land (1) and shoreline (2). */
const WATER_KINDS = [0, 3, 4, 5, 6, 7];

function waterFormula(band: string, firstBit: number): string {
  return `oneof(bitand(${band}, ${7 << firstBit}) / ${1 << firstBit}, ${WATER_KINDS.join(', ')})`;
}

/** Bits 0-1 are 1 for cloud and 2 for mixed. Bit 10 is a second cloud test, and bit 9 marks average or thick cirrus. */
function stateRule(masks: Masks): QualityRule {
  const maskable = { cloud: 1 << 10, shadow: 1 << 2, cirrus: 1 << 9, snow: (1 << 12) | (1 << 15) };
  const conditions = ['state != 65535', bitMaskRule('state', { maskable, water: 0 }, masks).clear];
  return {
    clear: [...conditions, ...chosen({ cloud: 'oneof(bitand(state, 3), 0, 3)' }, masks)].join(' && '),
    water: waterFormula('state', 3),
  };
}

const REFLECTANCE: ModisProduct = {
  layers: [
    ...['red', 'nir', 'blue', 'green', 'nir12', 'swir16', 'swir22'].map((name, index): BandSpec => {
      return {
        name,
        keys: [`sur_refl_b0${index + 1}`],
        kind: 'reflectance',
        usual: TEN_THOUSANDTHS,
        fill: -28672,
        validRange: [-100, 16000],
      };
    }),
    { name: 'state', keys: ['sur_refl_state_500m'], kind: 'quality' },
  ],
  quality: (bands, masks) => (bands.has('state') ? stateRule(masks) : undefined),
};

/** Day and night each have a QC layer. Its bit 1 is set where cloud, or anything else, prevented a temperature. */
function temperatureLayers(name: string, time: string): BandSpec[] {
  const flags = { band: `qc_${time.toLowerCase()}`, bits: 1 << 1 };
  return [
    {
      name,
      keys: [`LST_${time}_1km`],
      kind: 'measure',
      usual: { scale: 0.02, offset: 0 },
      fill: 0,
      validRange: [7500, 65535],
      flags,
    },
    { name: flags.band, keys: [flags.band], kind: 'quality' },
  ];
}

const TEMPERATURE: ModisProduct = {
  layers: [...temperatureLayers('lwir11', 'Day'), ...temperatureLayers('lwir11_night', 'Night')],
  quality: (bands) => (bands.has('qc_day') || bands.has('qc_night') ? { clear: '1' } : undefined),
  extraDefaults: ['lst-night'],
};

const composite = (name: string): string[] => [`250m_16_days_${name}`, name];

const INDICES: ModisProduct = {
  layers: [
    ...['ndvi', 'evi'].map((index): BandSpec => {
      return {
        name: `given_${index}`,
        keys: composite(index),
        kind: 'measure',
        usual: TEN_THOUSANDTHS,
        fill: -3000,
        validRange: [-2000, 10000],
      };
    }),
    ...Object.entries({ red: 'red', nir: 'NIR', blue: 'blue', swir22: 'MIR' }).map(([name, key]): BandSpec => {
      return {
        name,
        keys: composite(`${key}_reflectance`),
        kind: 'reflectance',
        usual: TEN_THOUSANDTHS,
        fill: -1000,
        validRange: [0, 10000],
      };
    }),
    { name: 'reliability', keys: composite('pixel_reliability'), kind: 'quality' },
    { name: 'vi_quality', keys: composite('VI_Quality'), kind: 'quality' },
  ],
  quality(bands, masks) {
    const kept = [0, 1, ...chosen({ snow: 2, cloud: 3 }, masks, false)];
    const water = bands.has('vi_quality') ? waterFormula('vi_quality', 11) : undefined;
    return bands.has('reliability') ? { clear: `oneof(reliability, ${kept.join(', ')})`, water } : undefined;
  },
};

const PRODUCTS = new Map(
  Object.entries({ '09A1': REFLECTANCE, '11A1': TEMPERATURE, '11A2': TEMPERATURE, '13Q1': INDICES }),
);

function productCode({ id, collection }: SourceItem): string | undefined {
  const [, code] =
    /^M[OYC]D(\d\d[A-Z]\w{1,2})\b/.exec(id) ?? /^(?:modis-|M[OYC]D)(\d\d[A-Z]\d\w?)/i.exec(collection ?? '') ?? [];
  return code?.replace(/_.*/, '').toUpperCase();
}

export const MODIS: Sensor = {
  recognises: (item) => productCode(item) !== undefined,

  read(item) {
    const code = productCode(item) ?? '';
    const product = PRODUCTS.get(code);
    if (!product) {
      throw new InvalidInputError(
        `${item.name} is the MODIS product ${code}. Use one of ${[...PRODUCTS.keys()].join(', ')}, or map its layers under "sensors" in the config.`,
      );
    }
    const bands = findBands(item, product.layers);
    return {
      collection: `modis-${code}`,
      platform: 'modis',
      bands,
      quality: (masks) => product.quality(bands, masks),
      extraDefaults: product.extraDefaults,
    };
  },
};
