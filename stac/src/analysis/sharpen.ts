// A thermal scene's temperature on the pixels of a finer scene of the same days.
import { at, unique } from '#core/arrays.ts';
import { findProduct } from '#core/config/definitions.ts';
import { dayAfter } from '#core/days.ts';
import { fingerprint } from '#core/fingerprint.ts';
import { pixelMetres } from '#core/geo/grid.ts';
import type { ProductDefinition } from '#core/products/definition.ts';
import { fitSharpening, PREDICTORS } from '#core/thermal/sharpening.ts';
import { encodeFloatRaster } from '#core/tiff/write-raster.ts';
import { dayOf } from '../catalog/item.ts';
import { type Layer, layerOf, passesOf } from '../catalog/layers.ts';
import type { IndexEntry } from '../index/entries.ts';
import { type Made, TooLittleDataError, type Workbench } from './workbench.ts';

/** What Landsat's thermal bands resolve, whatever pixels they are published on. */
const SENSED_METRES = 100;
const WEAK_R2 = 0.2;

export interface Pair {
  fine: Layer;
  /** One pass. */
  thermal: Layer[];
}

/** For a scene with ndvi and no temperature of its own: the passes with lst near it in time. */
export async function pairsOf(bench: Workbench, entry: IndexEntry, days: number): Promise<Pair[]> {
  const period = { from: dayAfter(dayOf(entry), -days), to: dayAfter(dayOf(entry), days) };
  const source = { product: 'lst', collections: unique(bench.entries.map(({ collection }) => collection)) };
  const [fine] = await bench.layers([entry], 'ndvi');
  const passes = passesOf(await bench.layers(bench.scenesOver(source, entry.bbox, period), 'lst'));
  return fine ? passes.map((thermal) => ({ fine, thermal })) : [];
}

export const idOfPair = ({ fine, thermal }: Pair): string => `${at(thermal, 0).item.id}_on_${fine.item.id}`;

export async function makeSharpened(bench: Workbench, pair: Pair): Promise<Made> {
  const { fine, thermal } = pair;
  const coarse = at(thermal, 0);
  const factor = Math.round(Math.max(SENSED_METRES, pixelMetres(coarse)) / pixelMetres(fine));
  if (factor < 2) throw new TooLittleDataError(`the pixels of ${fine.item.id} are no finer than the thermal band's`);
  const nwi = layerOf(fine.item, 'nwi');
  const day = dayOf(coarse.item.properties);
  const order = {
    id: idOfPair(pair),
    collection: 'sharpened',
    kind: 'finer' as const,
    period: { from: day, to: day },
    frame: bench.frameOver([fine]),
    stacks: { coarse: [thermal], ndvi: [[fine]], ...(nwi && { nwi: [[nwi]] }) },
  };
  const scan = await bench.scan(order, ['coarse', ...PREDICTORS]);
  const { slopes, r2, grid, residuals } = await fitSharpening(scan, factor);
  await bench.temporary.write('residuals.tif', encodeFloatRaster(grid, scan.crs, residuals));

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
    findProduct(bench.settings.definitions, id, 'sharpen'),
  );
  const version = fingerprint([fine.key, thermal.map(({ key }) => key)]);
  return bench.make({
    ...order,
    products: [{ ...coarse.definition, formula: 'lst' }, ...derived].map(sharpened),
    bands: { residual: { href: bench.temporary.locate('residuals.tif'), index: 0, kind: 'measure', version } },
    warnings: [
      ...(nwi ? [] : [`There is no wetness, since ${fine.item.id} has no nwi.`]),
      ...(r2 < WEAK_R2 ? ['ndvi explains little of the temperature here, so the sharpening adds little.'] : []),
    ],
  });
}
