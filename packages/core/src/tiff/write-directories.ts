import { sum } from '../arrays.ts';
import { BIG_TIFF, FIELD_BYTES, FIELD_TYPE, type TiffFlavour } from './tags.ts';

export interface Field {
  tag: number;
  type: number;
  values: readonly number[];
}

/** Fields long enough to be tables of tiles go after all else, so that a reader's first request finds the rest. */
const isTable = ({ type, values }: Field): boolean => type !== FIELD_TYPE.text && values.length > 128;

function fieldBytes({ type, values }: Field): number {
  return values.length * (FIELD_BYTES[type] ?? 1);
}

/** TIFF wants every offset on a boundary of two bytes. */
function even(length: number): number {
  return length + (length % 2);
}

function directoryBytes(fields: readonly Field[], flavour: TiffFlavour): number {
  return flavour.entryCount + fields.length * flavour.entry + flavour.offset;
}

/** Of the values that are too long to stand in their entries. */
function spilledBytes(fields: readonly Field[], flavour: TiffFlavour): number {
  return sum(fields.map(fieldBytes).map((bytes) => (bytes > flavour.offset ? even(bytes) : 0)));
}

function writeUnsigned(target: Buffer, offset: number, value: number, size: number): void {
  if (size === 8) target.writeBigUInt64LE(BigInt(value), offset);
  else target.writeUIntLE(value, offset, size);
}

function writeValues(target: Buffer, offset: number, { type, values }: Field): void {
  const size = FIELD_BYTES[type] ?? 1;
  for (const [index, value] of values.entries()) {
    if (type === FIELD_TYPE.double) target.writeDoubleLE(value, offset + index * size);
    else writeUnsigned(target, offset + index * size, value, size);
  }
}

/** Depends on how many values each field has, not on what they are. */
export function headerLength(directories: readonly Field[][], preamble: string, flavour: TiffFlavour): number {
  const contents = directories.map((fields) => directoryBytes(fields, flavour) + spilledBytes(fields, flavour));
  return even(flavour.header + preamble.length) + sum(contents);
}

/** A little-endian TIFF up to its pixels. `preamble` is text to stand before the first directory. */
export function writeDirectories(directories: readonly Field[][], preamble: string, flavour: TiffFlavour): Buffer {
  const header = Buffer.alloc(headerLength(directories, preamble, flavour));
  header.write('II');
  header.writeUInt16LE(flavour.magic, 2);
  if (flavour === BIG_TIFF) header.writeUInt16LE(flavour.offset, 4);
  header.write(preamble, flavour.header, 'latin1');

  let link: number = flavour.offset;
  let free = even(flavour.header + preamble.length);
  let freeForTables = header.length - spilledBytes(directories.flat().filter(isTable), flavour);
  for (const fields of directories) {
    writeUnsigned(header, link, free, flavour.offset);
    writeUnsigned(header, free, fields.length, flavour.entryCount);
    let entry = free + flavour.entryCount;
    free += directoryBytes(fields, flavour);

    for (const field of fields.toSorted((a, b) => a.tag - b.tag)) {
      header.writeUInt16LE(field.tag, entry);
      header.writeUInt16LE(field.type, entry + 2);
      writeUnsigned(header, entry + 4, field.values.length, flavour.offset);
      const inline = entry + 4 + flavour.offset;
      const spilled = spilledBytes([field], flavour);
      const place = spilled === 0 ? inline : isTable(field) ? freeForTables : free;
      if (spilled > 0) writeUnsigned(header, inline, place, flavour.offset);
      writeValues(header, place, field);
      if (isTable(field)) freeForTables += spilled;
      else free += spilled;
      entry += flavour.entry;
    }
    link = entry;
  }
  return header;
}
