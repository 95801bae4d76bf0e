// From a field table and the user's expressions to rows of numbers, and the reason for each row that is left out.
import { at, groupBy, sum } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { counted } from '@verdigrid/core/plural';
import { namesIn, readVariable, type Variable } from '@verdigrid/methods/calibration/variables';
import { findColumn, requireColumn, unitInHeading } from '@verdigrid/methods/tables/columns';
import { readTable } from '@verdigrid/methods/tables/read-table';
import { cellText, readColumn, type Table, Unreadable } from '@verdigrid/methods/tables/table';
import type { Config } from '../config/config.ts';
import { loadSettings } from '../config/load-settings.ts';
import type { Context } from '../operation.ts';
import type { DroppedRow } from '../results.ts';
import { type SamplingOptions, sampleCatalog } from './sample-catalog.ts';

const REASONS_SHOWN = 8;
const LINES_SHOWN = 10;
const SUMS_UP = 'it sums up other rows';

export interface FieldOptions extends SamplingOptions {
  group?: string | undefined;
  config?: string | Config | undefined;
  catalog?: string | undefined;
}

/** An expression, and its flag, for messages. */
type Asked = readonly [expression: string, flag: string];

export interface FieldData {
  measured: Variable;
  /** Of what was measured, where its heading gives one. */
  unit: string | undefined;
  predictors: Variable[];
  rows: { y: number; x: number[]; group: string | undefined }[];
  dropped: DroppedRow[];
}

/** Spelt as in its first row, whatever the letter case and the spaces in the others. */
function groupsIn(table: Table, name: string): (string | Unreadable)[] {
  const spellings = new Map<string, string>();
  return readColumn(table, requireColumn(table, name), 'group', (cell) => {
    const key = cellText(cell).toLowerCase().replace(/\s+/g, ' ');
    return spellings.get(key) ?? spellings.set(key, cellText(cell)).get(key);
  });
}

/** A total often has no label. */
function endsInTotal(rows: FieldData['rows']): boolean {
  const [others, last] = [rows.slice(0, -1).map(({ y }) => y), rows.at(-1)?.y ?? 0];
  return last > 0 && others.every((y) => 2 * y < last) && Math.abs(sum(others) / last - 1) < 0.001;
}

function tellDropped(dropped: FieldData['dropped'], total: number, notice: Context['notice']): void {
  if (dropped.length === 0) return;
  notice(`Left out ${dropped.length} of ${counted(total, 'row')}:`);
  const reasons = groupBy(dropped, ({ reason }) => reason);
  for (const [reason, cases] of [...reasons].slice(0, REASONS_SHOWN)) {
    const rows = cases.map(({ row }) => row);
    const more = rows.length > LINES_SHOWN ? ` and ${rows.length - LINES_SHOWN} more` : '';
    notice(`  ${rows.length > 1 ? 'rows' : 'row'} ${rows.slice(0, LINES_SHOWN).join(', ')}${more}: ${reason}`);
  }
  if (dropped.filter(({ reason }) => reason.endsWith('is empty')).length > total / 3)
    notice('  If cells are merged, unmerge them and fill their value down.');
  if (reasons.size > REASONS_SHOWN) notice('  Add --json to see them all.');
}

/** Only the predictors are sampled from a catalog: what was measured is always the table's. */
export async function readFieldData(
  path: string,
  [y, yFlag]: Asked,
  xs: readonly Asked[],
  options: FieldOptions,
  notice: Context['notice'] = () => {},
): Promise<FieldData> {
  const { settings } = await loadSettings({ config: options.config });
  const { group, catalog, lat, lon, date } = options;
  const names = xs.flatMap(([expression]) => namesIn(expression));
  const table = await readTable(path, [...namesIn(y), ...names, group ?? '', ...(catalog ? [lat, lon, date] : [])]);
  if (table.guessedEncoding)
    notice(
      `Note: ${path} is not plain UTF-8, so it was read as ${table.guessedEncoding}. If names look wrong, save it as UTF-8.`,
    );
  const sampled = catalog === undefined ? undefined : await sampleCatalog(table, catalog, names, options);
  const measured = readVariable(table, y, yFlag, { ...settings, definitions: [] });
  // What was measured never predicts itself, so that "lai" against "lai" is the product against the column.
  const own = findColumn(table, y);
  const others = { ...table, header: table.header.map((heading, column) => (column === own ? '' : heading)) };
  const predictors = xs.map(([expression, flag]) => readVariable(others, expression, flag, settings, sampled));
  const groups = group === undefined ? [] : groupsIn(table, group);

  const data: FieldData = {
    measured,
    unit: own === undefined ? undefined : unitInHeading(at(table.header, own)),
    predictors,
    rows: [],
    dropped: table.summaryLines.map((row) => ({ row, reason: SUMS_UP })),
  };
  for (const [index, { line }] of table.rows.entries()) {
    const [numbers, name] = [[measured, ...predictors].map(({ values }) => at(values, index)), groups[index]];
    const fault = [...numbers, name].find((cell) => cell instanceof Unreadable);
    const [observed = 0, ...x] = numbers as number[];
    if (fault) data.dropped.push({ row: line, reason: fault.reason });
    else data.rows.push({ y: observed, x, group: name as string | undefined });
  }
  const lastLine = table.rows.at(-1)?.line ?? 0;
  if (data.dropped.every(({ row }) => row !== lastLine) && endsInTotal(data.rows)) {
    data.rows.pop();
    data.dropped.push({ row: lastLine, reason: SUMS_UP });
  }
  data.dropped.sort((a, b) => a.row - b.row);
  tellDropped(data.dropped, data.rows.length + data.dropped.length, notice);
  for (const assumption of predictors.flatMap(({ assumptions }) => assumptions)) notice(`Note: ${assumption}`);
  if (data.rows.length === 0)
    throw new InvalidInputError(`${path} has no row with all the values needed. Check the columns named.`);
  return data;
}
