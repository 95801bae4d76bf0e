// Landsat Collection 2.

import * as z from 'zod';
import { InvalidInputError } from '../errors.ts';
import { type BandSpec, findBands } from './find-band.ts';
import { bandNumbers, guessNumbering, identify, PRODUCT_ID } from './landsat-names.ts';
import { bitMaskRule } from './quality.ts';
import { knownSatellite } from './satellites.ts';
import { USGS } from './scales.ts';
import type { Masks, QualityRule } from './scene.ts';
import { platformName, type Sensor, type SensorReading, type SourceItem } from './source-item.ts';
import { completeUsgsItem } from './usgs.ts';

/** K1 and K2 of band 6, or of band 10 from Landsat 8 on. */
const THERMAL_CONSTANTS = new Map([
  [4, [671.62, 1284.3]],
  [5, [607.76, 1260.56]],
  [7, [666.09, 1282.71]],
  [8, [774.8853, 1321.0789]],
  [9, [799.0284, 1329.2405]],
]);

/** As an item that is made from an MTL file has them. */
const radiancesSchema = z.array(z.object({ name: z.string(), k1: z.number(), k2: z.number() })).catch([]);

const QA_PIXEL = {
  always: 1 << 0,
  maskable: { cloud: (1 << 1) | (1 << 3), cirrus: 1 << 2, shadow: 1 << 4, snow: 1 << 5 },
  water: 1 << 7,
};
/** 65535 marks saturation. */
const VALID_RANGE = [-32767, 65534] as const;
const TOP_OF_ATMOSPHERE =
  'The scene is Level-1: its reflectance is that at the top of the atmosphere, so its indices read low.';
const MISSION_UNKNOWN =
  'The item names no mission, so its bands are taken to be numbered as those of Landsat 8. If it is older, give its "platform", such as "landsat-5".';

export function qaPixelRule(masks: Masks): QualityRule {
  return bitMaskRule('qa_pixel', QA_PIXEL, masks);
}

/** Digital Earth Africa's. */
const ALIASES: Readonly<Record<string, string[]>> = {
  coastal: ['coastal_aerosol'],
  swir16: ['swir_1'],
  swir22: ['swir_2'],
  qa_pixel: ['pixel_quality'],
  qa_radsat: ['radiometric_saturation'],
};

type LandsatBandSpec = BandSpec & { suffix: string };

function bandSpec(name: string, suffix: string, rest: Omit<BandSpec, 'name' | 'keys'>): LandsatBandSpec {
  const others = { nir08: ['nir'], lwir11: ['lwir'] }[name] ?? [];
  const aliases = [...(ALIASES[name] ?? []), ...(/^S[RT]_(B\d+)$/.exec(suffix)?.slice(1) ?? [])];
  return { name, suffix, keys: [name, ...others, suffix, `${suffix}.TIF`], aliases, ...rest };
}

/** QA_RADSAT has a bit for each of the first eight bands. */
function saturationFlag(number: number): BandSpec['flags'] {
  return number <= 8 ? { band: 'qa_radsat', bits: 1 << (number - 1) } : undefined;
}

const QUALITY_BANDS = [
  bandSpec('qa_pixel', 'QA_PIXEL', { kind: 'quality' }),
  bandSpec('qa_radsat', 'QA_RADSAT', { kind: 'quality' }),
];

function levelTwoBands(mission: number): LandsatBandSpec[] {
  const { reflective, thermal } = bandNumbers(mission);
  const reflectance = {
    kind: 'reflectance',
    usual: USGS,
    fill: 0,
    validRange: VALID_RANGE,
  } as const;
  const flags = saturationFlag(thermal);
  const measures = Object.entries({ trad: 0.001, urad: 0.001, drad: 0.001, atran: 0.0001, emis: 0.0001 });
  return [
    ...Object.entries(reflective).map(([name, number]) =>
      bandSpec(name, `SR_B${number}`, { ...reflectance, flags: saturationFlag(number) }),
    ),
    bandSpec('lwir11', `ST_B${thermal}`, {
      kind: 'measure',
      usual: { scale: 0.00341802, offset: 149 },
      fill: 0,
      flags,
    }),
    ...measures.map(([name, scale]) =>
      bandSpec(name, `ST_${name.toUpperCase()}`, {
        kind: 'measure',
        usual: { scale, offset: 0 },
        fill: -9999,
        flags: name === 'trad' ? flags : undefined,
      }),
    ),
    ...QUALITY_BANDS,
  ];
}

/** Raw numbers have no usual scale: each scene's MTL gives its own, and the item made from that states them. */
function levelOneBands(mission: number): BandSpec[] {
  const { reflective, thermal } = bandNumbers(mission);
  const raw = (name: string, kind: BandSpec['kind'], number: number): BandSpec => {
    return { name, keys: [name], kind, fill: 0, validRange: VALID_RANGE, flags: saturationFlag(number) };
  };
  return [
    ...Object.entries(reflective).map(([name, number]) => raw(name, 'reflectance', number)),
    raw('trad', 'measure', thermal),
    raw('trad2', 'measure', thermal + 1),
    ...QUALITY_BANDS,
  ];
}

function readLevelOne(item: SourceItem, mission: number): Omit<SensorReading, 'quality'> {
  if (!item.properties['verdigrid:from_mtl']) {
    throw new InvalidInputError(
      `${item.name}: assets: it is Level-1, whose raw numbers need the scene's MTL file. Add that as an asset.`,
    );
  }
  return {
    collection: 'landsat-c2-l1',
    bands: findBands(item, levelOneBands(mission)),
    warnings: [TOP_OF_ATMOSPHERE],
    extraDefaults: ['brightness-temperature'],
    absences: new Map([['lwir11', 'a Level-1 scene needs "atmosphere" in the config']]),
  };
}

function readLevelTwo(item: SourceItem, mission: number): Omit<SensorReading, 'quality'> {
  const layers = levelTwoBands(mission);
  return {
    collection: 'landsat-c2-l2',
    bands: findBands(
      completeUsgsItem(
        item,
        layers.map(({ suffix }) => suffix),
      ),
      layers,
    ),
  };
}

/** It has other scales and other quality bits. Earth Engine calls it C01. */
function isCollectionOne({ id, collection = '', properties }: SourceItem): boolean {
  return (
    Number(
      properties['landsat:collection_number'] ?? /_(01)_(T1|T2|RT)/.exec(id)?.[1] ?? /\bC(01)\b/.exec(collection)?.[1],
    ) === 1
  );
}

export const LANDSAT: Sensor = {
  recognises(item) {
    const isLandsat = /landsat/i.test(`${platformName(item)} ${item.collection}`) || PRODUCT_ID.test(item.id);
    return isLandsat && !isCollectionOne(item);
  },

  resembles: (item) => knownSatellite(item)?.mission === 'landsat' && !isCollectionOne(item),

  read(item) {
    const { id, mission, level, processed } = identify(item);
    const { like, isDoubtful } = mission ? { like: mission, isDoubtful: false } : guessNumbering(item);
    const reading = (level.startsWith('L1') ? readLevelOne : readLevelTwo)(item, like);
    const stated = radiancesSchema
      .parse(item.properties['verdigrid:thermal'])
      .filter(({ name }) => reading.bands.has(name));
    const [k1, k2] =
      stated[0]?.name === 'trad' ? [stated[0].k1, stated[0].k2] : (THERMAL_CONSTANTS.get(mission ?? 0) ?? []);
    return {
      ...reading,
      id,
      platform: mission ? `landsat-${mission}` : 'landsat',
      warnings: [...(reading.warnings ?? []), ...(isDoubtful ? [MISSION_UNKNOWN] : [])],
      version: processed,
      thermal: { bands: stated },
      derived: new Map(k1 ? Object.entries({ k1: String(k1), k2: String(k2) }) : []),
      quality: (masks) => (reading.bands.has('qa_pixel') ? qaPixelRule(masks) : undefined),
    };
  },
};
