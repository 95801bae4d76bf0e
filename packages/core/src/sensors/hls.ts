// NASA's Harmonized Landsat and Sentinel-2, version 2.0.

import { findBands } from './find-band.ts';
import { bitMaskRule } from './quality.ts';
import { TEN_THOUSANDTHS } from './scales.ts';
import { platformName, type Sensor } from './source-item.ts';

const SHARED = { coastal: 'B01', blue: 'B02', green: 'B03', red: 'B04' };
const FROM_LANDSAT = { ...SHARED, nir08: 'B05', swir16: 'B06', swir22: 'B07' };
/** Without the broad B08: only B8A is harmonised with Landsat, and both kinds of scene must give the same ndvi. */
const FROM_SENTINEL = {
  ...SHARED,
  rededge1: 'B05',
  rededge2: 'B06',
  rededge3: 'B07',
  nir08: 'B8A',
  swir16: 'B11',
  swir22: 'B12',
};
const REFLECTANCE = { kind: 'reflectance', usual: TEN_THOUSANDTHS, fill: -9999 } as const;

/** Bit 2 marks the pixels beside cloud and shadow. Fill is 255. */
const FMASK = { cloud: (1 << 1) | (1 << 2), shadow: 1 << 3, snow: 1 << 4 };
const FMASK_WATER = 1 << 5;

export const HLS: Sensor = {
  recognises: ({ id, collection = '' }) => /^HLS\.[LS]30\./.test(id) || /(^|\/)hls.?.?[ls]30/i.test(collection),

  read(item) {
    const isLandsat = /L30/i.test(/^HLS\.(...)/.exec(item.id)?.[1] ?? item.collection ?? '');
    const layers = Object.entries(isLandsat ? FROM_LANDSAT : FROM_SENTINEL).map(([name, key]) => ({
      name,
      keys: [key, name],
      ...REFLECTANCE,
    }));
    const bands = findBands(item, [...layers, { name: 'fmask', keys: ['fmask'], kind: 'quality' }]);
    return {
      collection: 'hls',
      platform: isLandsat ? 'landsat-8' : (/^sentinel-2[a-z]$/.exec(platformName(item) ?? '')?.[0] ?? 'sentinel-2'),
      bands,
      quality(masks) {
        const { clear, water } = bitMaskRule('fmask', { maskable: FMASK, water: FMASK_WATER }, masks);
        return bands.has('fmask') ? { clear: `fmask != 255 && ${clear}`, water } : undefined;
      },
    };
  },
};
