// A catalog's products at the places and dates of a field table's rows.
import { at } from '@verdigrid/core/arrays';
import { mapConcurrently } from '@verdigrid/core/async';
import { InvalidInputError } from '@verdigrid/core/errors';
import type { Point } from '@verdigrid/core/geo/polygons';
import { counted } from '@verdigrid/core/plural';
import { PRODUCT_ALIASES } from '@verdigrid/core/products/aliases';
import { variableName } from '@verdigrid/core/products/definition';
import type { Sampled, Values } from '@verdigrid/methods/calibration/variables';
import { findColumn, requireColumn } from '@verdigrid/methods/tables/columns';
import { datesIn } from '@verdigrid/methods/tables/dates';
import { degreesIn } from '@verdigrid/methods/tables/numbers';
import { type Table, Unreadable } from '@verdigrid/methods/tables/table';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { basisInCatalog, productsWithValues, sampleNearest } from './sample.ts';

const ROWS_AT_ONCE = 16;

/** `lat`, `lon` and `date` name columns. `date` may also be one day for all rows. */
export interface SamplingOptions {
  days: number;
  lat: string;
  lon: string;
  date: string;
}

async function explainGap(reader: ProductReader, product: string, [lon, lat]: Point, days: number): Promise<string> {
  const isCovered = async (place: Point): Promise<boolean> =>
    (await reader.select({ product, bbox: [...place, ...place] })).length > 0;
  if (await isCovered([lon, lat])) return `the catalog has no clear ${product} there within ${counted(days, 'day')}`;
  const isSwapped = Math.abs(lon) <= 90 && (await isCovered([lat, lon]));
  return isSwapped ? 'its latitude and longitude look swapped' : 'it lies outside every scene of the catalog';
}

export async function sampleCatalog(
  table: Table,
  location: string,
  names: string[],
  options: SamplingOptions,
): Promise<Map<string, Sampled>> {
  const reader = new ProductReader(await openExistingCatalog(location));
  const offered = await productsWithValues(reader);
  // A column of the table keeps its name, even if that is an alias.
  const aliases = [...PRODUCT_ALIASES].filter(
    ([alias, id]) => offered.includes(id) && !offered.includes(alias) && findColumn(table, alias) === undefined,
  );
  const products = [...offered.map((id) => [id, id] as const), ...aliases].filter(([known]) =>
    names.some((name) => [name, name.toLowerCase()].map(variableName).includes(variableName(known))),
  );
  if (products.length === 0)
    throw new InvalidInputError(`${location} has no product "${names[0]}". It has: ${offered.join(', ') || 'none'}.`);

  const lats = degreesIn(table, requireColumn(table, options.lat), 'lat');
  const lons = degreesIn(table, requireColumn(table, options.lon), 'lon');
  const dates = /^\d{4}-\d\d-\d\d$/.test(options.date)
    ? table.rows.map(() => options.date)
    : datesIn(table, requireColumn(table, options.date));
  const sample = async (product: string, row: number): Promise<Values[0]> => {
    const [lon, lat, date] = [at(lons, row), at(lats, row), at(dates, row)];
    if (lon instanceof Unreadable) return lon;
    if (lat instanceof Unreadable) return lat;
    if (date instanceof Unreadable) return date;
    const value = await sampleNearest(reader, product, [lon, lat], date, options.days);
    return value ?? new Unreadable(await explainGap(reader, product, [lon, lat], options.days));
  };
  const sampled = new Map<string, Sampled>();
  for (const [name, product] of products) {
    const values = await mapConcurrently(table.rows, ROWS_AT_ONCE, (_, row) => sample(product, row));
    sampled.set(variableName(name), { values, basis: await basisInCatalog(reader.index, product) });
  }
  return sampled;
}
