// PlanetScope's ortho scenes, of four or eight bands, and their usable data mask.

import { InvalidInputError } from '../errors.ts';
import { hrefFileName } from '../storage/href.ts';
import { type BandSpec, findBands } from './find-band.ts';
import { chosen } from './quality.ts';
import { knownSatellite } from './satellites.ts';
import { TEN_THOUSANDTHS } from './scales.ts';
import type { Band, Masks, QualityRule } from './scene.ts';
import type { Sensor, SourceAsset } from './source-item.ts';

/** In the order of an eight-band file: our name, Planet's, and the centre of SuperDove's band in nm. */
const EIGHT_BANDS = [
  ['coastal', 'coastal_blue', 441.5],
  ['blue', 'blue', 490],
  ['green05', 'green_i', 531],
  ['green', 'green_ii', 565],
  ['yellow', 'yellow', 610],
  ['red', 'red', 665],
  ['rededge1', 'rededge', 705],
  ['nir', 'nir', 865],
] as const;
const ORDERS = [['blue', 'green', 'red', 'nir'], EIGHT_BANDS.map(([name]) => name)];
const REFLECTANCE: readonly BandSpec[] = EIGHT_BANDS.map(([name, own]) => ({
  name,
  keys: [name, own],
  kind: 'reflectance',
  usual: TEN_THOUSANDTHS,
  fill: 0,
}));

/** Each of the first six is 1 or 0, and at most one of them is 1. */
const UDM2_ORDER = ['clear', 'snow', 'shadow', 'haze_light', 'haze_heavy', 'cloud', 'confidence', 'udm1'];
const UDM2: readonly BandSpec[] = UDM2_ORDER.map((key) => ({ name: `udm2_${key}`, keys: [key], kind: 'quality' }));
const MASKABLE = { snow: ['snow'], shadow: ['shadow'], cirrus: ['haze_light'], cloud: ['haze_heavy', 'cloud'] };
/** Of udm1: bit 0 is fill, and bits 2 to 6 mark missing or suspect data. */
const UNUSABLE_BITS = 0b111_1101;

const RADIANCE_SCALE = 0.01;
const TOP_OF_ATMOSPHERE =
  'The scene is not corrected for the atmosphere: its reflectance is that at the top of it, so its indices read low.';

const isNamedLike = (pattern: RegExp, { key, href }: SourceAsset): boolean =>
  pattern.test(key) || pattern.test(hrefFileName(href));
const isSurfaceReflectance = (asset: SourceAsset): boolean => isNamedLike(/(^|_)sr([_.]|$)/i, asset);
const isRadiance = (asset: SourceAsset): boolean => isNamedLike(/analytic/i, asset) && !isSurfaceReflectance(asset);

/** By Planet's own tool for that, or by a scale that the item gives each band. */
function isMadeReflectance(asset: SourceAsset): boolean {
  return isNamedLike(/_toar/i, asset) || asset.bands.every(({ scale = RADIANCE_SCALE }) => scale < RADIANCE_SCALE);
}

function inOrder(asset: SourceAsset, order: readonly string[]): SourceAsset {
  return {
    ...asset,
    bands: order.map((name, index) => ({ ...(asset.bands[index] ?? asset.bands[0]), name, commonName: undefined })),
  };
}

/** Where the item names no band, the file is taken to have Planet's order. */
function withUsualOrder(asset: SourceAsset): SourceAsset {
  const count =
    asset.descriptions?.length ?? (isNamedLike(/analytic/i, asset) ? (isNamedLike(/_8b/, asset) ? 8 : 4) : 0);
  const order = ORDERS.find(({ length }) => length === count);
  return order && !asset.bands.some(({ name, commonName }) => name ?? commonName) ? inOrder(asset, order) : asset;
}

/** Surface reflectance first, and of that the file with more bands. */
function chooseImages(images: readonly SourceAsset[]): SourceAsset[] {
  const corrected = images.filter(isSurfaceReflectance);
  const eightBands = corrected.filter((asset) => isNamedLike(/_8b/, asset));
  const usable = images.filter((asset) => !isRadiance(asset) || isMadeReflectance(asset));
  return [eightBands, corrected].find(({ length }) => length > 0) ?? usable;
}

function qualityRule(bands: ReadonlyMap<string, Band>, masks: Masks): QualityRule | undefined {
  if (!bands.has('udm2_clear')) return undefined;
  const kept = ['clear', ...chosen(MASKABLE, masks, false).flat()]
    .map((key) => `udm2_${key}`)
    .filter((name) => bands.has(name));
  const isKept = kept.map((name) => `${name} == 1`).join(' || ');
  return { clear: bands.has('udm2_udm1') ? `(${isKept}) && bitand(udm2_udm1, ${UNUSABLE_BITS}) == 0` : isKept };
}

export const PLANETSCOPE: Sensor = {
  recognises: (item) =>
    knownSatellite(item)?.mission === 'planetscope' || /^PS/.test(String(item.properties['pl:item_type'])),

  read(item) {
    // Basic scenes are not on a map's grid.
    const ortho = item.assets.filter((asset) => !isNamedLike(/^basic_|_1[AB]_/, asset));
    const all = ortho.filter((asset) => !isNamedLike(/udm/i, asset));
    const images = chooseImages(all);
    if (all.length > 0 && images.length === 0) {
      throw new InvalidInputError(
        `${item.name}: assets: ${all[0]?.key} holds radiance, not reflectance. Order the scene as surface reflectance, such as ortho_analytic_4b_sr.`,
      );
    }
    const masks = ortho
      .filter((asset) => isNamedLike(/udm2/i, asset))
      .map((asset) => inOrder(asset, UDM2_ORDER.slice(0, asset.descriptions?.length)));
    const bands = findBands({ ...item, assets: images.map(withUsualOrder) }, REFLECTANCE);
    // Only SuperDove has a red edge. The older Doves' bands lie elsewhere.
    if (bands.has('rededge1'))
      for (const [name, , centre] of EIGHT_BANDS) {
        const band = bands.get(name);
        if (band) band.wavelength ??= centre;
      }
    const quality = findBands({ ...item, assets: masks.length > 0 ? masks : images }, UDM2);
    return {
      collection: item.collection || 'planetscope',
      bands: new Map([...bands, ...quality]),
      quality: (chosenMasks) => qualityRule(quality, chosenMasks),
      warnings: images.some(isRadiance) ? [TOP_OF_ATMOSPHERE] : [],
    };
  },
};
