import { errorMessage, InvalidInputError, LimitError } from '@verdigrid/core/errors';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { readLocalFile } from '@verdigrid/core/storage/files';
import { unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { isWorkbook, parseCsv } from './csv.ts';
import { type Candidate, type Cell, type Table, toTable } from './table.ts';

function enforceUnpackedSize(bytes: Uint8Array, name: string): void {
  let total = 0;
  const filter = ({ originalSize }: { originalSize: number }): boolean => {
    total += originalSize;
    return false;
  };
  unzipSync(bytes, { filter });
  enforceLimit(`${name}: bytes when unpacked`, total, LIMITS.workbookBytes, 'Save the one sheet as CSV.');
}

async function readSheets(bytes: Uint8Array, name: string): Promise<Candidate[]> {
  try {
    enforceUnpackedSize(bytes, name);
    const toCell = (value: unknown): Cell =>
      value instanceof Date || typeof value === 'number' ? value : String(value ?? '');
    const sheets = await readWorkbook(Uint8Array.from(bytes).buffer);
    return sheets.map(({ data }) => ({
      rows: data.map((cells, index) => ({ line: index + 1, cells: cells.map(toCell) })),
    }));
  } catch (cause) {
    if (cause instanceof LimitError) throw cause;
    throw new InvalidInputError(`${name} cannot be read as .xlsx (${errorMessage(cause)}). Save it as .xlsx or CSV.`, {
      cause,
    });
  }
}

/** CSV, or the first sheet of a workbook that has the `wanted` columns. */
export async function readTable(path: string, wanted: readonly string[]): Promise<Table> {
  const { bytes } = await readLocalFile(path);
  return isWorkbook(bytes) ? toTable(path, await readSheets(bytes, path), wanted) : parseCsv(bytes, path, wanted);
}
