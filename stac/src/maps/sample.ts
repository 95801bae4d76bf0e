import type { Basis } from '#core/calibration/basis.ts';
import { DAY_MS, dayAfter } from '#core/days.ts';
import type { Point } from '#core/geo/polygons.ts';
import { basisOfAsset } from '../catalog/methods.ts';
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

/** How the product, and those that it is made from, were made in the newest scene. */
export async function basisInCatalog(index: CatalogIndex, product: string): Promise<Basis> {
  const [entry] = await index.select({ product, onlyScenes: true });
  const item = entry && (await index.itemOf(entry));
  return item ? basisOfAsset(item, product) : {};
}
