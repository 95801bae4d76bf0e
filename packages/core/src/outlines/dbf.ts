// A Shapefile's table of attributes, in dBASE's format.

import { isAscii } from 'node:buffer';
import { at, range } from '../arrays.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { chooseEncoding } from './code-page.ts';
import type { Notify } from './layer.ts';

const HEADER = { records: 4, headerBytes: 8, recordBytes: 10, language: 29, size: 32 };
const FIELD = { type: 11, width: 16, size: 32 };
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;

interface Field {
  name: Uint8Array;
  type: string;
  /** Within a record. */
  start: number;
  end: number;
}

function readFields(header: Buffer): Field[] {
  const fields: Field[] = [];
  for (let offset = HEADER.size; offset + FIELD.size <= header.length; offset += FIELD.size) {
    if (header[offset] === END_OF_FIELDS) break;
    const name = header.subarray(offset, offset + FIELD.type);
    // A record's first byte says whether it is deleted.
    const start = fields.at(-1)?.end ?? 1;
    fields.push({
      name: name.includes(0) ? name.subarray(0, name.indexOf(0)) : name,
      type: String.fromCharCode(at(header, offset + FIELD.type)),
      start,
      end: start + at(header, offset + FIELD.width),
    });
  }
  return fields;
}

function withoutPadding(cell: Uint8Array): Uint8Array {
  return cell.subarray(0, cell.findLastIndex((byte) => byte !== 0 && byte !== 0x20) + 1);
}

function toValue(text: string, type: string): unknown {
  if (text === '') return null;
  if (type === 'L') return text === '?' ? null : /[ty]/i.test(text);
  if (type === 'D') return Number(text) ? text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3') : null;
  if (type !== 'N' && type !== 'F') return text;
  const number = Number(text.replace(',', '.'));
  // A cadastral number has more digits than a double holds. An empty number is written as asterisks.
  if (/^\d+$/.test(text) && !Number.isSafeInteger(number)) return text;
  return Number.isFinite(number) ? number : null;
}

/** A deleted record is `undefined`. */
export function readDbf(
  bytes: Buffer,
  cpg: string,
  name: string,
  notify: Notify,
): (Record<string, unknown> | undefined)[] {
  if (bytes.length < HEADER.size) throw new Error('its .dbf is cut short');
  const count = bytes.readUInt32LE(HEADER.records);
  const [first, size] = [bytes.readUInt16LE(HEADER.headerBytes), bytes.readUInt16LE(HEADER.recordBytes)];
  const fields = readFields(bytes.subarray(0, first));
  if ((fields.at(-1)?.end ?? 1) > size || fields.some(({ start, end }) => start === end))
    throw new Error("its .dbf's fields do not fit its records");
  if (first + count * size > bytes.length) throw new Error('its .dbf is cut short');
  enforceLimit(`${name}: features`, count, LIMITS.zones, 'Split the file.');
  enforceLimit(`${name}: attribute values`, count * fields.length, LIMITS.outlineValues, 'Drop some columns.');

  const records = range(0, count).map((index) => bytes.subarray(first + index * size, first + (index + 1) * size));
  const cells = records
    .filter((record) => !isAscii(record))
    .flatMap((record) => fields.map(({ start, end }) => withoutPadding(record.subarray(start, end))));
  const texts = [...fields.map((field) => field.name), ...cells];
  const { encoding, isGuess } = chooseEncoding(cpg, at(bytes, HEADER.language), texts);
  if (isGuess)
    notify(`Warning: ${name}: its text is read as ${encoding}. If names look wrong, put the encoding in a .cpg file.`);
  const decoder = new TextDecoder(encoding);
  const columns = fields.map((field) => ({ ...field, name: decoder.decode(field.name).trim() }));
  return records.map((record) => {
    if (record[0] === DELETED) return undefined;
    const text = (start: number, end: number): string => decoder.decode(withoutPadding(record.subarray(start, end)));
    return Object.fromEntries(
      columns.map(({ name, type, start, end }) => [name, toValue(text(start, end).trim(), type)]),
    );
  });
}
