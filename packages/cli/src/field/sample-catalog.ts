// A catalog's products at the places and dates of a field table's rows.
import { at, unique } from '#core/arrays.ts';
import { mapConcurrently } from '#core/async.ts';
import type { Sampled, Values } from '#core/calibration/variables.ts';
import { InvalidInputError } from '#core/errors.ts';
import type { Point } from '#core/geo/polygons.ts';
import { variableName } from '#core/products/definition.ts';
import { requireColumn } from '#core/tables/columns.ts';
import { datesIn } from '#core/tables/dates.ts';
import { degreesIn } from '#core/tables/numbers.ts';
import { type Table, Unreadable } from '#core/tables/table.ts';
import { CatalogIndex } from '#stac/index/catalog-index.ts';
import { openExistingCatalog } from '#stac/jobs/open-catalog.ts';
import { CatalogMaps } from '#stac/maps/catalog-maps.ts';
import { basisInCatalog, sampleNearest } from '#stac/maps/sample.ts';
import { count } from '../terminal.ts';

const ROWS_AT_ONCE = 16;

/** `lat`, `lon` and `date` name columns. `date` may also be one day for all rows. */
export interface SamplingOptions {
  days: number;
  lat: string;
  lon: string;
  date: string;
}

async function explainGap(maps: CatalogMaps, product: string, [lon, lat]: Point, days: number): Promise<string> {
  const isCovered = (place: Point): Promise<unknown> => maps.bounds({ product, bbox: [...place, ...place] });
  if (await isCovered([lon, lat])) return `the catalog has no clear ${product} there within ${count(days, 'day')}`;
  const isSwapped = Math.abs(lon) <= 90 && (await isCovered([lat, lon]));
  return isSwapped ? 'its latitude and longitude look swapped' : 'it lies outside every scene of the catalog';
}

export async function sampleCatalog(
  table: Table,
  location: string,
  names: string[],
  options: SamplingOptions,
): Promise<Map<string, Sampled>> {
  const catalog = await openExistingCatalog(location);
  const index = new CatalogIndex(catalog, Infinity);
  const maps = new CatalogMaps(catalog, index);
  const offered = unique((await maps.products()).filter(({ isPicture }) => !isPicture).map(({ id }) => id));
  const products = offered.filter((id) =>
    names.some((name) => [name, name.toLowerCase()].map(variableName).includes(variableName(id))),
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
    const value = await sampleNearest(maps, product, [lon, lat], date, options.days);
    return value ?? new Unreadable(await explainGap(maps, product, [lon, lat], options.days));
  };
  const sampled = new Map<string, Sampled>();
  for (const product of products) {
    const values = await mapConcurrently(table.rows, ROWS_AT_ONCE, (_, row) => sample(product, row));
    sampled.set(variableName(product), { values, basis: await basisInCatalog(index, product) });
  }
  return sampled;
}
