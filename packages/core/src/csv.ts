type CsvValue = string | number | boolean | null;

/** Without it, Excel takes UTF-8 for the local code page. */
const BYTE_ORDER_MARK = '\ufeff';

function csvField(cell: CsvValue | undefined): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  // A spreadsheet would run text that begins like a formula.
  const inert = cell.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\r\n\t]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** CSV that opens safely in Excel. Null is an empty cell. */
export function toCsv<Column extends string>(
  columns: readonly Column[],
  rows: readonly Readonly<Record<Column, CsvValue | undefined>>[],
): string {
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  return BYTE_ORDER_MARK + lines.map((cells) => `${cells.map(csvField).join(',')}\r\n`).join('');
}

/** With every column that any row has. */
export function rowsToCsv(rows: readonly Readonly<Record<string, CsvValue | undefined>>[]): string {
  const columns = new Set<string>();
  for (const row of rows) for (const column of Object.keys(row)) columns.add(column);
  return toCsv([...columns], rows);
}
