// A thermal scene's temperature on the pixels of a finer scene of the same days.
import { at, unique } from '@verdigrid/core/arrays';
import { dayAfter } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { pixelMetres } from '@verdigrid/core/geo/grid';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { findProduct } from '@verdigrid/core/products/find';
import { encodeFloatRaster } from '@verdigrid/core/tiff/write-raster';
import { fitSharpening, PREDICTORS } from '@verdigrid/methods/thermal/sharpening';
import { utcDay } from '@verdigrid/stac/catalog/item';
import { groupPasses, type PublishedProduct, publishedProduct } from '@verdigrid/stac/catalog/published-product';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { type DataCube, type DerivedItem, TooLittleDataError } from '../cube/data-cube.ts';

/** What Landsat's thermal bands resolve, whatever pixels they are published on. */
const SENSED_METRES = 100;
const WEAK_R2 = 0.2;

export interface Pair {
  fine: PublishedProduct;
  /** One pass. */
  thermal: PublishedProduct[];
}

/** For a scene with ndvi and no temperature of its own: the passes with lst near it in time. */
export async function findPairs(cube: DataCube, entry: IndexEntry, days: number): Promise<Pair[]> {
  const period = { from: dayAfter(utcDay(entry), -days), to: dayAfter(utcDay(entry), days) };
  const source = { product: 'lst', collections: unique(cube.entries.map(({ collection }) => collection)) };
  const [fine] = await cube.layers([entry], 'ndvi');
  const passes = groupPasses(await cube.layers(cube.scenesOver(source, entry.bbox, period), 'lst'));
  return fine ? passes.map((thermal) => ({ fine, thermal })) : [];
}

export const idOfPair = ({ fine, thermal }: Pair): string => `${at(thermal, 0).item.id}_on_${fine.item.id}`;

export async function makeSharpened(cube: DataCube, pair: Pair): Promise<DerivedItem> {
  const { fine, thermal } = pair;
  const coarse = at(thermal, 0);
  const factor = Math.round(Math.max(SENSED_METRES, pixelMetres(coarse)) / pixelMetres(fine));
  if (factor < 2) throw new TooLittleDataError(`the pixels of ${fine.item.id} are no finer than the thermal band's`);
  const nwi = publishedProduct(fine.item, 'nwi');
  const day = utcDay(coarse.item.properties);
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

  const [of_ndvi = 0, of_water = 0] = slopes.map((slope) => Number(slope.toPrecision(7)));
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
