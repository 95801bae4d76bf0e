// Landsat Collection 2, Level-2.
import { InvalidInputError } from '../errors.ts';
import { fileNameOf } from '../storage/href.ts';
import { findBand } from './find-band.ts';
import type { Band, Masks, QualityRule } from './scene.ts';
import { bandFrom, platformOf, type Sensor, type SourceItem, textProperty } from './source-item.ts';

/** Such as LC08_L2SP_008059_20191201_20200825_02_T1. Some providers drop the second date, that of the processing. */
const PRODUCT_ID =
  /L[COTEM](?<mission>\d\d)_(?<level>L[12]\w\w)_\d{6}_\d{8}(?:_(?<processed>\d{8}))?_\d\d_(?:T1|T2|RT)/;

const TM_BANDS = { blue: 1, green: 2, red: 3, nir08: 4, swir16: 5, swir22: 7 };
const OLI_BANDS = { coastal: 1, blue: 2, green: 3, red: 4, nir08: 5, swir16: 6, swir22: 7 };
const FIRST_OLI_MISSION = 8;

/** K1 and K2 of band 6, or of band 10 from Landsat 8 on. */
const THERMAL_CONSTANTS = new Map([
  [4, [671.62, 1284.3]],
  [5, [607.76, 1260.56]],
  [7, [666.09, 1282.71]],
  [8, [774.8853, 1321.0789]],
  [9, [799.0284, 1329.2405]],
]);

const QA_FILL = 1 << 0;
const QA_WATER = 1 << 7;
const QA_MASKABLE = { cloud: (1 << 1) | (1 << 3), cirrus: 1 << 2, shadow: 1 << 4, snow: 1 << 5 };

interface Layer extends Omit<Band, 'href' | 'index' | 'saturation'> {
  name: string;
  /** How its file's name ends. */
  suffix: string;
  otherKeys?: string[];
  /** Its bit in QA_RADSAT. */
  saturationBit?: number | undefined;
}

function layersOf(mission: number): Layer[] {
  const isOli = mission >= FIRST_OLI_MISSION;
  const reflectance = {
    kind: 'reflectance',
    usual: { scale: 0.0000275, offset: -0.2 },
    fill: 0,
    validRange: [-32767, 65534],
  } as const;
  const thermalBit = isOli ? undefined : 5;
  const atmosphere = (name: string, scale: number, saturationBit?: number): Layer => {
    return {
      name,
      suffix: `ST_${name.toUpperCase()}`,
      kind: 'measure',
      usual: { scale, offset: 0 },
      fill: -9999,
      saturationBit,
    };
  };
  return [
    ...Object.entries(isOli ? OLI_BANDS : TM_BANDS).map(([name, number]) => {
      return {
        name,
        suffix: `SR_B${number}`,
        otherKeys: name === 'nir08' ? ['nir'] : [],
        saturationBit: number - 1,
        ...reflectance,
      };
    }),
    {
      name: 'lwir11',
      suffix: isOli ? 'ST_B10' : 'ST_B6',
      otherKeys: ['lwir'],
      kind: 'measure',
      usual: { scale: 0.00341802, offset: 149 },
      fill: 0,
      saturationBit: thermalBit,
    },
    atmosphere('trad', 0.001, thermalBit),
    atmosphere('urad', 0.001),
    atmosphere('drad', 0.001),
    atmosphere('atran', 0.0001),
    atmosphere('emis', 0.0001),
    { name: 'qa_pixel', suffix: 'QA_PIXEL', kind: 'quality' },
    { name: 'qa_radsat', suffix: 'QA_RADSAT', kind: 'quality' },
  ];
}

export function qaPixelRule(masks: Masks): QualityRule {
  const masked = Object.entries(QA_MASKABLE).reduce(
    (bits, [name, bit]) => (masks[name as keyof Masks] ? bits | bit : bits),
    QA_FILL,
  );
  return { clear: `bitand(qa_pixel, ${masked}) == 0`, water: `bitand(qa_pixel, ${QA_WATER}) / ${QA_WATER}` };
}

function findLayer(item: SourceItem, { name, suffix, otherKeys = [], kind }: Layer): Band | undefined {
  const byFile = item.assets.find(({ href }) => fileNameOf(href).toUpperCase().endsWith(`_${suffix}.TIF`));
  return findBand(item, [name, ...otherKeys, suffix, `${suffix}.TIF`], kind) ?? (byFile && bandFrom(byFile, kind));
}

function findBands(item: SourceItem, mission: number): Map<string, Band> {
  const found = layersOf(mission).flatMap((layer) => {
    const band = findLayer(item, layer);
    return band ? [{ layer, band }] : [];
  });
  const hasRadsat = found.some(({ layer }) => layer.name === 'qa_radsat');
  return new Map(
    found.map(({ layer: { name, usual, fill, validRange, saturationBit }, band }) => {
      const saturation =
        hasRadsat && saturationBit !== undefined ? { band: 'qa_radsat', bits: 1 << saturationBit } : undefined;
      return [name, { ...band, usual, fill: band.fill ?? fill, validRange, saturation }];
    }),
  );
}

/** The files' names hold the processing date even where the item's id does not. */
function identify(item: SourceItem): { mission: number; level: string; processed: string | undefined } {
  const names = [...item.assets.map(({ href }) => fileNameOf(href)), item.id];
  const { mission, level, processed } = names.map((name) => PRODUCT_ID.exec(name)?.groups).find(Boolean) ?? {};
  return {
    mission: Number(/^landsat-?(\d+)/.exec(platformOf(item) ?? '')?.[1] ?? mission ?? Infinity),
    level:
      textProperty(item, 'landsat:correction', 'landsat:processing_level') ??
      level ??
      (/l1$/i.test(item.collection ?? '') ? 'L1' : 'L2'),
    processed: processed?.replace(/(....)(..)(..)/, '$1-$2-$3T00:00:00.000Z'),
  };
}

export const LANDSAT: Sensor = {
  recognises(item) {
    return /landsat/i.test(`${platformOf(item)} ${item.collection}`) || PRODUCT_ID.test(item.id);
  },

  read(item) {
    const { mission, level, processed } = identify(item);
    if (level.startsWith('L1')) {
      throw new InvalidInputError(`${item.name} is Level-1, which is not surface reflectance. Use its Level-2 item.`);
    }
    const bands = findBands(item, mission);
    const [k1, k2] = THERMAL_CONSTANTS.get(mission) ?? [];
    return {
      collection: 'landsat-c2-l2',
      version: processed,
      bands,
      derived: new Map(k1 ? Object.entries({ k1: String(k1), k2: String(k2) }) : []),
      quality: (masks) => (bands.has('qa_pixel') ? qaPixelRule(masks) : undefined),
    };
  },
};
