// A thermal scene's temperature on the pixels of a finer scene of the same days.

import { at, unique } from '@verdigrid/core/arrays';
import { dayAfter, localDay } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { difference } from '@verdigrid/core/geo/footprint';
import { polygonsSchema } from '@verdigrid/core/geo/geojson';
import { boxesOverlap, pixelMetres } from '@verdigrid/core/geo/grid';
import { type Polygon, planarArea } from '@verdigrid/core/geo/polygons';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { findProduct } from '@verdigrid/core/products/find';
import { toSignificant } from '@verdigrid/core/rounding';
import { encodeFloatRaster } from '@verdigrid/core/tiff/write-raster';
import { fitSharpening, PREDICTORS } from '@verdigrid/methods/thermal/sharpening';
import {
  groupPasses,
  itemDated,
  type PublishedProduct,
  passDated,
  productFileKey,
  publishedProduct,
} from '@verdigrid/stac/catalog/published-product';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { type DataCube, type DerivedItem, TooLittleDataError } from '../cube/data-cube.ts';

/** What Landsat's thermal bands resolve, whatever pixels they are published on. */
const SENSED_METRES = 100;
const WEAK_R2 = 0.2;
/** Of a scene: with less ground than this to itself, it repeats others of its pass. */
const LEAST_OWN_SHARE = 0.1;

export interface Pair {
  fine: PublishedProduct;
  /** One pass. */
  thermal: PublishedProduct[];
}

/** Of these scenes with ndvi, oldest first: those whose ground has no temperature, nor a better scene, in the same pass. */
export async function findFineScenes(cube: DataCube, entries: readonly IndexEntry[]): Promise<PublishedProduct[]> {
  const hasLst = ({ item }: PublishedProduct): boolean => productFileKey(item, 'lst') !== undefined;
  const ground = ({ item }: PublishedProduct): Polygon[] => polygonsSchema.parse(item.geometry);
  return groupPasses(await cube.layers(entries, 'ndvi')).flatMap((pass) =>
    pass.filter((layer, place) => {
      if (hasLst(layer)) return false;
      const better = pass.filter(
        (other, rank) => (rank < place || hasLst(other)) && boxesOverlap(other.item.bbox, layer.item.bbox),
      );
      const own = better.map(ground).reduce(difference, ground(layer));
      return planarArea(own) > LEAST_OWN_SHARE * planarArea(ground(layer));
    }),
  );
}

/** The passes with lst near a fine scene in time. */
export async function findPairs(cube: DataCube, fine: PublishedProduct, days: number): Promise<Pair[]> {
  const day = localDay(itemDated(fine.item));
  const period = { from: dayAfter(day, -days), to: dayAfter(day, days) };
  const source = { product: 'lst', collections: unique(cube.entries.map(({ collection }) => collection)) };
  const passes = groupPasses(await cube.layers(cube.scenesOver(source, fine.item.bbox, period), 'lst'));
  return passes.map((thermal) => ({ fine, thermal }));
}

export const idOfPair = ({ fine, thermal }: Pair): string => `${at(thermal, 0).item.id}_on_${fine.item.id}`;

export async function makeSharpened(cube: DataCube, pair: Pair): Promise<DerivedItem> {
  const { fine, thermal } = pair;
  const coarse = at(thermal, 0);
  const factor = Math.round(Math.max(SENSED_METRES, pixelMetres(coarse)) / pixelMetres(fine));
  if (factor < 2) throw new TooLittleDataError(`the pixels of ${fine.item.id} are no finer than the thermal band's`);
  const nwi = publishedProduct(fine.item, 'nwi');
  const day = localDay(passDated(thermal));
  const order = {
    id: idOfPair(pair),
    collection: 'sharpened',
    kind: 'finer' as const,
    period: { from: day, to: day },
    frame: cube.frameOver([fine]),
    stacks: { coarse: [thermal], ndvi: [[fine]], ...(nwi && { nwi: [[nwi]] }) },
  };
  const scan = await cube.scan(order, ['coarse', ...PREDICTORS]);
  const { slopes, r2, grid, residuals } = await fitSharpening(scan, factor);
  await cube.temporary.write('residuals.tif', encodeFloatRaster(grid, scan.crs, residuals));

  const [of_ndvi = 0, of_water = 0] = slopes.map((slope) => toSignificant(slope, 7));
  const formula = `count(coarse) ? of_ndvi * ${PREDICTORS[0]} + of_water * (${PREDICTORS[1]}) + residual : nodata`;
  const limits = `Its detail is that of ndvi, which explains ${Math.round(100 * r2)} % of the differences between neighbouring thermal pixels. Wet soil and roofs that differ only in heat stay blurred.`;
  const sharpened = (definition: ProductDefinition): ProductDefinition => ({
    ...definition,
    title: `${definition.title}, sharpened`,
    terms: { ...definition.terms, lst: formula },
    parameters: { ...definition.parameters, of_ndvi, of_water },
    limits: `${limits} ${definition.limits}`,
  });
  const derived = ['wsvi', ...(nwi ? ['wetness'] : [])].map((id) =>
    findProduct(cube.settings.definitions, id, 'sharpen'),
  );
  const version = fingerprint([fine.key, thermal.map(({ key }) => key)]);
  return cube.make({
    ...order,
    products: [{ ...coarse.definition, formula: 'lst' }, ...derived].map(sharpened),
    bands: { residual: { href: cube.temporary.locate('residuals.tif'), index: 0, kind: 'measure', version } },
    warnings: [
      ...(nwi ? [] : [`There is no wetness, since ${fine.item.id} has no nwi.`]),
      ...(r2 < WEAK_R2 ? ['ndvi explains little of the temperature here, so the sharpening adds little.'] : []),
    ],
  });
}
