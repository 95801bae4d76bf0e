import { errorMessage, InvalidInputError } from '@verdigrid/core/errors';
import { decodeOrGuess } from '@verdigrid/core/input/code-pages';
import { parse } from 'csv-parse/sync';
import { type Candidate, type Row, type Table, toTable } from './table.ts';

const DELIMITERS = [';', '\t', ','];
/** A zip, as .xlsx is, and the container of .xls. */
const WORKBOOK = /^(504b0304|d0cf11e0)/;

export function isWorkbook(bytes: Uint8Array): boolean {
  return WORKBOOK.test(Buffer.from(bytes.subarray(0, 4)).toString('hex'));
}

function split(text: string, delimiter: string): Candidate | Error {
  const rows: Row[] = [];
  try {
    parse(text, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== '\t',
      on_record: (cells: string[], { lines }) => void rows.push({ line: lines, cells }),
    });
    return { rows, delimiter };
  } catch (error) {
    return error as Error;
  }
}

/** `wanted` are names of columns, which help to tell the delimiter and the header. */
export function parseCsv(bytes: Uint8Array, name: string, wanted: readonly string[]): Table {
  if (isWorkbook(bytes)) throw new InvalidInputError(`${name} is a workbook that cannot be read here. Save it as CSV.`);
  const { text, encoding } = decodeOrGuess(bytes, name);
  const readings = DELIMITERS.filter((delimiter) => text.includes(delimiter)).map((delimiter) =>
    split(text, delimiter),
  );
  const candidates = readings.filter((reading): reading is Candidate => !(reading instanceof Error));
  if (candidates.length === 0) {
    const fault = readings[0] ? errorMessage(readings[0]) : 'it has no semicolon, tab or comma between columns';
    throw new InvalidInputError(`${name} is not a table: ${fault}. Save it as CSV.`);
  }
  const table = { ...toTable(name, candidates, wanted), guessedEncoding: encoding };
  const isLong = ({ cells }: Row): boolean => cells.slice(table.header.length).some((cell) => cell !== '');
  const long = table.delimiter === ',' && table.rows.find(isLong);
  if (!long) return table;
  throw new InvalidInputError(
    `${name}: row ${long.line} has more cells than the header, as when commas both part the columns and mark decimals. Save it with semicolons.`,
  );
}
