// From a field table and the user's expressions to rows of numbers, and the reason for each row that is left out.
import { at, groupBy, unique } from '#core/arrays.ts';
import { mapConcurrently } from '#core/async.ts';
import { namesIn, type Values, type Variable, variableOf } from '#core/calibration/variables.ts';
import { InvalidInputError } from '#core/errors.ts';
import { variableName } from '#core/products/definition.ts';
import { findColumn, requireColumn } from '#core/tables/columns.ts';
import { datesIn } from '#core/tables/dates.ts';
import { degreesIn } from '#core/tables/numbers.ts';
import { readTable } from '#core/tables/read-table.ts';
import { readColumn, type Table, textOf, Unreadable } from '#core/tables/table.ts';
import { CatalogIndex } from '#stac/index/catalog-index.ts';
import { openExistingCatalog } from '#stac/jobs/open-catalog.ts';
import { CatalogMaps } from '#stac/maps/catalog-maps.ts';
import { sampleNearest } from '#stac/maps/sample.ts';
import { loadSettings } from '../load-settings.ts';
import { count, log } from '../terminal.ts';

const ROWS_AT_ONCE = 16;
const REASONS_SHOWN = 8;
const LINES_SHOWN = 10;

export interface FieldOptions {
  group?: string | undefined;
  config?: string | undefined;
  catalog?: string | undefined;
  days: number;
  lat: string;
  lon: string;
  date: string;
}

/** An expression, and its flag, for messages. */
type Asked = readonly [expression: string, flag: string];

export interface FieldData {
  measured: Variable;
  predictors: Variable[];
  rows: { y: number; x: number[]; group: string | undefined }[];
  dropped: { row: number; reason: string }[];
}

async function sampleCatalog(
  table: Table,
  location: string,
  names: string[],
  options: FieldOptions,
): Promise<Map<string, Values>> {
  const catalog = await openExistingCatalog(location);
  const maps = new CatalogMaps(catalog, new CatalogIndex(catalog, Infinity));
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
    return value ?? new Unreadable(`the catalog has no clear ${product} there within ${count(options.days, 'day')}`);
  };
  const sampled = new Map<string, Values>();
  for (const product of products)
    sampled.set(
      variableName(product),
      await mapConcurrently(table.rows, ROWS_AT_ONCE, (_, row) => sample(product, row)),
    );
  return sampled;
}

/** Spelt as in its first row, whatever the letter case and the spaces in the others. */
function groupsIn(table: Table, name: string): (string | Unreadable)[] {
  const spellings = new Map<string, string>();
  return readColumn(table, requireColumn(table, name), 'group', (cell) => {
    const key = textOf(cell).toLowerCase().replace(/\s+/g, ' ');
    return spellings.get(key) ?? spellings.set(key, textOf(cell)).get(key);
  });
}

function tellDropped(dropped: FieldData['dropped'], total: number): void {
  if (dropped.length === 0) return;
  log(`Left out ${dropped.length} of ${count(total, 'row')}:`);
  const reasons = groupBy(dropped, ({ reason }) => reason);
  for (const [reason, cases] of [...reasons].slice(0, REASONS_SHOWN)) {
    const rows = cases.map(({ row }) => row);
    const more = rows.length > LINES_SHOWN ? ` and ${rows.length - LINES_SHOWN} more` : '';
    log(`  ${rows.length > 1 ? 'rows' : 'row'} ${rows.slice(0, LINES_SHOWN).join(', ')}${more}: ${reason}`);
  }
  if (reasons.size > REASONS_SHOWN) log('  Add --json to see them all.');
}

/** Only the predictors are sampled from a catalog: what was measured is always the table's. */
export async function readFieldData(
  path: string,
  [y, yFlag]: Asked,
  xs: readonly Asked[],
  options: FieldOptions,
): Promise<FieldData> {
  const { settings } = await loadSettings({ config: options.config });
  const { group, catalog, lat, lon, date } = options;
  const names = xs.flatMap(([expression]) => namesIn(expression));
  const table = await readTable(path, [...namesIn(y), ...names, group ?? '', ...(catalog ? [lat, lon, date] : [])]);
  const sampled = catalog === undefined ? undefined : await sampleCatalog(table, catalog, names, options);
  const measured = variableOf(table, y, yFlag, { ...settings, definitions: [] });
  // What was measured never predicts itself, so that "lai" against "lai" is the product against the column.
  const own = findColumn(table, y);
  const others = { ...table, header: table.header.map((heading, column) => (column === own ? '' : heading)) };
  const predictors = xs.map(([expression, flag]) => variableOf(others, expression, flag, settings, sampled));
  const groups = group === undefined ? [] : groupsIn(table, group);

  const data: FieldData = {
    measured,
    predictors,
    rows: [],
    dropped: table.summaryLines.map((row) => ({ row, reason: 'it sums up other rows' })),
  };
  for (const [index, { line }] of table.rows.entries()) {
    const [numbers, name] = [[measured, ...predictors].map(({ values }) => at(values, index)), groups[index]];
    const fault = [...numbers, name].find((cell) => cell instanceof Unreadable);
    const [observed = 0, ...x] = numbers as number[];
    if (fault) data.dropped.push({ row: line, reason: fault.reason });
    else data.rows.push({ y: observed, x, group: name as string | undefined });
  }
  data.dropped.sort((a, b) => a.row - b.row);
  tellDropped(data.dropped, data.rows.length + data.dropped.length);
  for (const assumption of predictors.flatMap(({ assumptions }) => assumptions)) log(`Note: ${assumption}`);
  if (data.rows.length === 0)
    throw new InvalidInputError(`${path} has no row with all the values needed. Check the columns named.`);
  return data;
}
