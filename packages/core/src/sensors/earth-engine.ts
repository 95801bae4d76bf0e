// Sentinel-2's cloud masks as Earth Engine has them, for an export that lacks the scene classification.
import type { BandSpec } from './find-band.ts';
import { chosen } from './quality.ts';
import type { Band, Masks, QualityRule } from './scene.ts';

/** In per cent. */
const LIKELY = 50;

/** By band, and by what it marks: the formula that is 1 where it does. Earth Engine leaves each empty in some years. */
const MARKS = {
  msk_cldprb: { cloud: `first(msk_cldprb, 0) >= ${LIKELY}` },
  msk_snwprb: { snow: `first(msk_snwprb, 0) >= ${LIKELY}` },
  qa60: { cloud: `bitand(first(qa60, 0), ${1 << 10}) > 0`, cirrus: `bitand(first(qa60, 0), ${1 << 11}) > 0` },
  msk_classi_opaque: { cloud: 'first(msk_classi_opaque, 0) == 1' },
  msk_classi_cirrus: { cirrus: 'first(msk_classi_cirrus, 0) == 1' },
  msk_classi_snow_ice: { snow: 'first(msk_classi_snow_ice, 0) == 1' },
};

export const CLOUD_MASK_BANDS: readonly BandSpec[] = Object.keys(MARKS).map((name) => ({
  name,
  keys: [name],
  kind: 'quality',
}));

export function cloudMaskRule(bands: ReadonlyMap<string, Band>, masks: Masks): QualityRule | undefined {
  const present = Object.entries(MARKS).filter(([name]) => bands.has(name));
  if (!present.some(([, marks]) => 'cloud' in marks)) return undefined;
  return { clear: `!(${present.flatMap(([, marks]) => chosen(marks, masks)).join(' || ') || '0'})` };
}

export function cloudMaskWarnings(bands: ReadonlyMap<string, Band>): string[] {
  if (bands.has('scl') || !Object.keys(MARKS).some((name) => bands.has(name))) return [];
  const isWeak = bands.has('qa60') && !bands.has('msk_cldprb');
  return [
    'The scene has no SCL band, so cloud shadow is not masked.',
    ...(isWeak ? ['QA60 misses much cloud, and Earth Engine has none from February 2022 to February 2024.'] : []),
  ];
}
