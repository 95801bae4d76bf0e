import * as z from 'zod';
import { type Basis, basisOf } from '#core/calibration/basis.ts';
import { modelSchema } from '#core/calibration/model.ts';
import { DAY_MS, dayAfter } from '#core/days.ts';
import { parameters } from '#core/formula/schemas.ts';
import type { Point } from '#core/geo/polygons.ts';
import { validate } from '#core/input/validate.ts';
import type { CatalogIndex } from '../index/catalog-index.ts';
import { intervalOf } from '../index/filter.ts';
import type { CatalogMaps } from './catalog-maps.ts';

/** The product's valid value at a place that is nearest in time, at most `days` away. Of two as near, the earlier. */
export async function sampleNearest(
  maps: CatalogMaps,
  product: string,
  place: Point,
  date: string,
  days: number,
): Promise<number | undefined> {
  const datetime = intervalOf({ from: dayAfter(date, -days), to: dayAfter(date, days) });
  const { observations } = await maps.history({ product, datetime }, place);
  const distance = (time: string): number => Math.abs(Date.parse(time.slice(0, 10)) - Date.parse(date)) / DAY_MS;
  const valid = observations.filter(({ value }) => value !== null);
  return valid.sort((a, b) => distance(a.datetime) - distance(b.datetime))[0]?.value ?? undefined;
}

const methodSchema = z.object({ parameters: parameters.optional(), model: modelSchema.optional() });

/** How the product, and those that it is made from, were made in the newest scene. */
export async function basisInCatalog(index: CatalogIndex, product: string): Promise<Basis> {
  const [entry] = await index.select({ product, onlyScenes: true });
  const asset = entry && (await index.itemOf(entry))?.assets[product];
  if (!asset) return {};
  const own = { parameters: asset['verdigrid:parameters'], model: asset['verdigrid:model'] };
  const all = { ...asset['verdigrid:uses'], [product]: own };
  const methods = validate(z.record(z.string(), methodSchema), all, `${entry.id}: ${product}`);
  return Object.fromEntries(Object.entries(methods).map(([id, method]) => [id, basisOf(method)]));
}
