import { InvalidInputError } from '../errors.ts';
import { hasLabel } from './band-labels.ts';
import { CLOUD_MASK_BANDS, cloudMaskRule, cloudMaskWarnings } from './earth-engine.ts';
import { withOneCopy } from './earth-search.ts';
import { type BandSpec, findBands } from './find-band.ts';
import { chosen } from './quality.ts';
import { knownSatellite } from './satellites.ts';
import type { Masks, QualityRule } from './scene.ts';
import { platformName, type Sensor, type SourceItem, textProperty } from './source-item.ts';

const BAND_NUMBERS = {
  coastal: 'B01',
  blue: 'B02',
  green: 'B03',
  red: 'B04',
  rededge1: 'B05',
  rededge2: 'B06',
  rededge3: 'B07',
  nir: 'B08',
  nir08: 'B8A',
  nir09: 'B09',
  swir16: 'B11',
  swir22: 'B12',
};

/** Digital Earth Africa's. Its red_edge_1 is only another spelling. */
const ALIASES: Readonly<Record<string, string[]>> = {
  coastal: ['coastal_aerosol'],
  nir: ['nir_1'],
  nir08: ['nir_2', 'nir_narrow'],
  nir09: ['water_vapour'],
  swir16: ['swir_1'],
  swir22: ['swir_2'],
};

const SCALE = 0.0001;
/** ESA's numbers carry it from this processing baseline on, reprocessed old scenes included. */
export const BOA_OFFSET = -0.1;
const FIRST_OFFSET_BASELINE = 4;
/** Copernicus Data Space's mosaics, and Earth Engine's harmonised collection. */
const HARMONISED = /global-mosaics|sentinel-2_mosaic|harmoni[sz]ed/i;
/** 65535 marks saturation. */
const VALID_RANGE = [-32767, 65534] as const;

const SCL_LAND = [4, 5];
const SCL_WATER = 6;
const SCL_MASKABLE = { dark: [2], shadow: [3], unclassified: [7], cloud: [8, 9], cirrus: [10], snow: [11] };

/** By listing what is kept, fill, defective pixels and unknown values are all masked. */
export function sclRule(masks: Masks): QualityRule {
  const unmasked = chosen(SCL_MASKABLE, masks, false).flat();
  return { clear: `oneof(scl, ${[...SCL_LAND, SCL_WATER, ...unmasked].join(', ')})`, water: `scl == ${SCL_WATER}` };
}

function assetKeys(name: string, number: string): string[] {
  return [name, number, ...[10, 20, 60].flatMap((metres) => [`${name}_${metres}m`, `${number}_${metres}m`])];
}

function productNames(item: SourceItem): string {
  return `${item.id} ${textProperty(item, 's2:product_uri', 'sentinel:product_id') ?? ''}`;
}

function satelliteLetter(item: SourceItem): string {
  const [, spelled, short] =
    /sentinel-?2([a-z])\b|\bs2([a-z])_/i.exec(`${platformName(item)} ${productNames(item)}`) ?? [];
  return (spelled ?? short ?? '').toLowerCase();
}

function processingBaseline(item: SourceItem): number | undefined {
  const keys = ['s2:processing_baseline', 'sentinel:processing_baseline', 'sentinel2:processing_baseline'];
  const stated = keys.map((key) => Number(item.properties[key] || undefined)).find(Number.isFinite);
  // Elsewhere processing:version is some software's, so only a baseline's own spelling counts.
  const version = /^\d\d\.\d\d$/.exec(textProperty(item, 'processing:version') ?? '')?.[0];
  const named = /_N(\d\d)(\d\d)_/.exec(productNames(item))?.slice(1).join('.');
  return stated ?? (Number(version ?? named) || undefined);
}

interface OffsetChoice {
  /** Overrules the item. */
  certain?: number;
  usual: number;
  isOpen?: boolean;
  reason?: string;
}

function chooseOffset(item: SourceItem, stated: number | undefined): OffsetChoice {
  const applied = item.properties['earthsearch:boa_offset_applied'] ?? item.properties['sentinel:boa_offset_applied'];
  const baseline = processingBaseline(item);
  if (applied === true) {
    const reason = `Offset 0: the provider has taken it out of the pixels${stated ? `, though the item states ${stated}` : ''}.`;
    return { certain: 0, usual: 0, reason };
  }
  const mayCarryOffset = baseline === undefined ? stated !== 0 : baseline >= FIRST_OFFSET_BASELINE;
  // Earth Search has published both shifted and unshifted pixels under a false flag.
  if (applied === false && mayCarryOffset) return { usual: BOA_OFFSET, isOpen: true };
  if (stated !== undefined) return { usual: stated };
  if (HARMONISED.test(`${item.collection} ${item.id}`))
    return { usual: 0, reason: 'Offset 0: the item states none, and mosaics and harmonised collections have none.' };
  if (baseline === undefined) return { usual: BOA_OFFSET, isOpen: true };
  const usual = mayCarryOffset ? BOA_OFFSET : 0;
  return {
    usual,
    reason: `Offset ${usual}: the item states none, and its processing baseline is ${baseline.toFixed(2)}.`,
  };
}

const BANDS: readonly BandSpec[] = [
  ...Object.entries(BAND_NUMBERS).map(([name, number]): BandSpec => {
    return {
      name,
      keys: assetKeys(name, number),
      aliases: ALIASES[name],
      kind: 'reflectance',
      fill: 0,
      validRange: VALID_RANGE,
    };
  }),
  { name: 'scl', keys: assetKeys('scl', 'SCL'), kind: 'quality' },
  ...CLOUD_MASK_BANDS,
];

export function wrongLevel(
  name: string,
  level: string | undefined,
  remedy: string = "Download the scene's Level-2A product.",
): InvalidInputError {
  return new InvalidInputError(`${name} is Sentinel-2 Level-${level}, which is not surface reflectance. ${remedy}`);
}

export const SENTINEL_2: Sensor = {
  recognises(item) {
    const labels = [platformName(item), textProperty(item, 'constellation'), item.collection].join(' ');
    return /sentinel[- ]?s?2|COPERNICUS[/_]S2/i.test(labels) || /^S2[A-Z]_/.test(item.id);
  },

  resembles: (item) =>
    knownSatellite(item)?.mission === 'sentinel-2' || (hasLabel(item, 'B04') && hasLabel(item, 'SCL', 'MSK_CLDPRB')),

  read(source) {
    const item = withOneCopy(source, BANDS);
    if (
      /L1C|MSI1C|COPERNICUS[/_]S2(_HARMONIZED)?[/ ]/i.test(
        `${productNames(item)} ${item.collection} ${textProperty(item, 's2:product_type')}`,
      )
    ) {
      throw wrongLevel(item.name, '1C', 'Use its Level-2A item.');
    }
    const bands = findBands(item, BANDS);
    const reflectance = [...bands.values()].filter(({ kind }) => kind === 'reflectance');
    // A scale of 1 with an offset of 0 is what tools write where they know neither.
    const stated = reflectance.find(({ scale, offset }) => Number.isFinite(offset) && (scale !== 1 || offset !== 0));
    const { certain, usual, isOpen = false, reason } = chooseOffset(item, stated?.offset);
    for (const band of reflectance)
      Object.assign(band, { offset: certain ?? band.offset, usual: { scale: SCALE, offset: usual } });
    return {
      collection: 'sentinel-2-l2a',
      platform: `sentinel-2${satelliteLetter(item)}`,
      bands,
      quality: (masks) => (bands.has('scl') ? sclRule(masks) : cloudMaskRule(bands, masks)),
      warnings: cloudMaskWarnings(bands),
      esaOffset: { isPossible: (processingBaseline(item) ?? 0) >= FIRST_OFFSET_BASELINE, isOpen, reason },
    };
  },
};
