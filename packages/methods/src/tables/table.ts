// A table as people keep it: with a title above, empty rows, and sums below.
import { InvalidInputError } from '@verdigrid/core/errors';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { isNamed } from './columns.ts';

/** A workbook knows its numbers and dates. In CSV all is text. */
export type Cell = string | number | Date;

export interface Row {
  /** As the spreadsheet numbers it. */
  line: number;
  cells: readonly Cell[];
}

export interface Table {
  /** For messages. */
  name: string;
  header: string[];
  rows: Row[];
  /** Rows such as "Mean", which are no measurement. */
  summaryLines: number[];
  /** Of CSV. */
  delimiter?: string | undefined;
  /** Of CSV that is not Unicode. */
  guessedEncoding?: string | undefined;
}

/** In place of a cell's value. */
export class Unreadable {
  readonly reason: string;
  readonly isEmpty: boolean;

  constructor(reason: string, isEmpty = false) {
    this.reason = reason;
    this.isEmpty = isEmpty;
  }
}

/** One way to read a file: a sheet of a workbook, or CSV by one delimiter. */
export type Candidate = Pick<Table, 'rows' | 'delimiter'>;

const ROWS_ABOVE_HEADER = 30;
const BLANK = /^(|[-–—?]+|n\/?a|nan|null|none|#n\/a|#н\/д|н\/д|немає)$/i;
const SUMS = 'totals?|subtotal|разом|всього|усього|підсумок|итого?|всего';
const MEANS = 'sum|сума|сумма|mean|average|середнє|среднее|[ву] середньому';
/** A place may be called "Середнє поле", so those words count only alone, or before "of" and its like. */
const SUMMARY = new RegExp(`^(${SUMS})\\s|(^|\\s)(${SUMS})[:.]?$|^(${MEANS})([:.]?$|\\s+(по|за|of|for)\\s)`, 'i');

export const cellText = (cell: Cell | undefined): string =>
  (cell instanceof Date ? cell.toISOString() : String(cell ?? '')).trim();

/** Reads each cell of a column. `read` gives nothing for one that is not `kind`. */
export function readColumn<T>(
  table: Table,
  column: number,
  kind: string,
  read: (cell: Cell) => T | undefined,
): (T | Unreadable)[] {
  const name = table.header[column];
  return table.rows.map(({ cells: { [column]: cell = '' } }) => {
    if (BLANK.test(cellText(cell))) return new Unreadable(`${name} is empty`, true);
    return (
      read(typeof cell === 'string' ? cell.trim() : cell) ??
      new Unreadable(`${name} is "${cellText(cell).slice(0, 40)}", which is no ${kind}`)
    );
  });
}

/** The header is the row that has most of the wanted names, and of those, most names at all. */
export function toTable(name: string, candidates: readonly Candidate[], wanted: readonly string[]): Table {
  const headers = candidates.flatMap(({ rows, delimiter }) => {
    const filled = rows.filter(({ cells }) => cells.some((cell) => cellText(cell) !== ''));
    return filled.slice(0, ROWS_ABOVE_HEADER).map(({ cells }, index) => {
      const names = cells.filter((cell) => typeof cell === 'string' && /\p{L}/u.test(cell)).map(cellText);
      const found = wanted.filter((column) => names.some((text) => isNamed(text, column))).length;
      return { cells, filled, index, delimiter, score: (names.length > 1 ? found * 1e6 : 0) + names.length };
    });
  });
  const [best] = headers.sort((a, b) => b.score - a.score);
  if (!best?.score) throw new InvalidInputError(`${name} has no header. Name the columns in a row above the data.`);
  const below = best.filled.slice(best.index + 1);
  enforceLimit(`${name}: rows`, below.length, LIMITS.tableRows, 'Take a sample, or average by plot.');
  const isSummary = ({ cells }: Row): boolean => SUMMARY.test(cells.map(cellText).find(Boolean) ?? '');
  return {
    name,
    header: best.cells.map(cellText),
    rows: below.filter((row) => !isSummary(row)),
    summaryLines: below.filter(isSummary).map(({ line }) => line),
    delimiter: best.delimiter,
  };
}
