import { unique } from '@verdigrid/core/arrays';
import { DAY_MS, dayAfter } from '@verdigrid/core/days';
import type { Point } from '@verdigrid/core/geo/polygons';
import type { Basis } from '@verdigrid/core/products/basis';
import type { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { basisOfAsset } from '@verdigrid/stac/catalog/provenance';
import type { CatalogIndex } from '@verdigrid/stac/index/catalog-index';

/** The product's valid value at a place that is nearest in time, at most `days` away. Of two as near, the earlier. */
export async function sampleNearest(
  reader: ProductReader,
  product: string,
  place: Point,
  date: string,
  days: number,
): Promise<number | undefined> {
  const datetime = { from: dayAfter(date, -days), to: dayAfter(date, days) };
  const { observations } = await reader.history({ product, datetime }, place);
  const distance = (day: string): number => Math.abs(Date.parse(day) - Date.parse(date)) / DAY_MS;
  const valid = observations.filter(({ value }) => value !== null);
  return valid.sort((a, b) => distance(a.day) - distance(b.day))[0]?.value ?? undefined;
}

/** How the product, and those that it is made from, were made in the newest scene. */
export async function basisInCatalog(index: CatalogIndex, product: string): Promise<Basis> {
  const [entry] = await index.select({ product, onlyScenes: true });
  const item = entry && (await index.loadItem(entry));
  return item ? basisOfAsset(item, product) : {};
}

/** All but pictures. Those of the scenes come first. */
export async function productsWithValues(reader: ProductReader): Promise<string[]> {
  const entries = (await reader.index.entries())
    .filter(({ kind }) => kind !== 'reference')
    .sort((a, b) => Number(a.kind !== undefined) - Number(b.kind !== undefined));
  const newest = unique(entries.flatMap(({ products }) => products)).map((id) =>
    reader.describe(entries.filter(({ products }) => products.includes(id)).slice(0, 1), id),
  );
  return (await Promise.all(newest)).flat().flatMap(({ definition }) => (definition.isPicture ? [] : definition.id));
}
