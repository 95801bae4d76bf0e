// Reads a TIFF's directories. Ours, not a library's, so that every count is checked before it is believed.
import { CorruptRasterError } from '../errors.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { type Reader, type ReadResult, readExactly } from '../storage/storage.ts';
import { BIG_TIFF, CLASSIC_TIFF, FIELD_BYTES, FIELD_TYPE, TAG, type TiffFlavour } from './tags.ts';

/** Holds the whole header of the providers' COGs, and of ours. */
const READ_AHEAD_BYTES = 32 * 1024;
/** Real directories have a few dozen. */
const MAX_ENTRIES = 4096;
const KNOWN_TAGS = new Set<number>(Object.values(TAG));

export type Directory = Map<number, number[] | string>;

export interface TiffFile {
  size: number;
  version: string | undefined;
  littleEndian: boolean;
  directories: Directory[];
}

type ReadBytes = (offset: number, length: number) => Promise<DataView>;

function dataView(bytes: Uint8Array, start = 0, length = bytes.length): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset + start, length);
}

function readUnsigned(view: DataView, offset: number, size: number, littleEndian: boolean): number {
  if (size === 1) return view.getUint8(offset);
  if (size === 2) return view.getUint16(offset, littleEndian);
  return size === 4 ? view.getUint32(offset, littleEndian) : Number(view.getBigUint64(offset, littleEndian));
}

function decodeValues(view: DataView, type: number, count: number, littleEndian: boolean): number[] | string {
  const size = FIELD_BYTES[type] ?? 1;
  if (type === FIELD_TYPE.text)
    return Buffer.from(view.buffer, view.byteOffset, count).toString('latin1').replace(/\0$/, '');
  return Array.from({ length: count }, (_, i) =>
    type === FIELD_TYPE.double
      ? view.getFloat64(i * size, littleEndian)
      : readUnsigned(view, i * size, size, littleEndian),
  );
}

async function readDirectory(
  read: ReadBytes,
  start: number,
  { flavour, littleEndian, name }: { flavour: TiffFlavour; littleEndian: boolean; name: string },
): Promise<{ directory: Directory; next: number }> {
  const entries = readUnsigned(await read(start, flavour.entryCount), 0, flavour.entryCount, littleEndian);
  if (entries > MAX_ENTRIES)
    throw new CorruptRasterError(`${name} is corrupt: a directory has ${entries} tags. Download it again.`);
  const table = await read(start + flavour.entryCount, entries * flavour.entry + flavour.offset);
  const unsigned = (offset: number, size: number): number => readUnsigned(table, offset, size, littleEndian);

  const directory: Directory = new Map();
  for (let entry = 0; entry < entries * flavour.entry; entry += flavour.entry) {
    const [tag, type, count] = [unsigned(entry, 2), unsigned(entry + 2, 2), unsigned(entry + 4, flavour.offset)];
    const size = FIELD_BYTES[type];
    if (!KNOWN_TAGS.has(tag) || !size || directory.has(tag)) continue;
    enforceLimit(
      `${name}: bytes in TIFF tag ${tag}`,
      count * size,
      LIMITS.tagBytes,
      'Rewrite it as a COG with gdal_translate.',
    );
    const value = entry + 4 + flavour.offset;
    // Values that fit stand in the place of their offset.
    const isInline = count * size <= flavour.offset;
    const view = isInline
      ? new DataView(table.buffer, table.byteOffset + value, flavour.offset)
      : await read(unsigned(value, flavour.offset), count * size);
    directory.set(tag, decodeValues(view, type, count, littleEndian));
  }
  return { directory, next: unsigned(entries * flavour.entry, flavour.offset) };
}

function identify(head: Uint8Array, name: string): { flavour: TiffFlavour; littleEndian: boolean } {
  const text = Buffer.from(head.subarray(0, 8)).toString('latin1');
  const littleEndian = text.startsWith('II');
  const magic = head.length >= BIG_TIFF.header && /^(II|MM)/.test(text) && dataView(head).getUint16(2, littleEndian);
  const flavour = [CLASSIC_TIFF, BIG_TIFF].find((known) => known.magic === magic);
  if (flavour) return { flavour, littleEndian };
  throw new CorruptRasterError(`${name} is not a TIFF file, or is truncated. Check the href, or download it again.`);
}

export function readHead(reader: Reader, key: string): Promise<ReadResult> {
  return reader.read(key, { range: { offset: 0, length: READ_AHEAD_BYTES } });
}

/** `first` is the file's head, if that has been read. */
export async function readDirectories(
  reader: Reader,
  key: string,
  name: string,
  first?: ReadResult,
): Promise<TiffFile> {
  const { bytes: head, size, version } = first ?? (await readHead(reader, key));
  const { flavour, littleEndian } = identify(head, name);

  const pieces = [{ offset: 0, bytes: head }];
  let fetched = 0;
  const read: ReadBytes = async (offset, length) => {
    if (offset + length > size) {
      throw new CorruptRasterError(
        `${name} is truncated or corrupt: its header runs past its ${size} bytes. Download it again.`,
      );
    }
    fetched += length;
    enforceLimit(`${name}: bytes of header`, fetched, 4 * LIMITS.tagBytes, 'Rewrite it as a COG with gdal_translate.');
    let piece = pieces.find((held) => offset >= held.offset && offset + length <= held.offset + held.bytes.length);
    if (!piece) {
      const range = { offset, length: Math.min(length + READ_AHEAD_BYTES, size - offset) };
      piece = { offset, bytes: await readExactly(reader, key, { range, version }) };
      pieces.push(piece);
    }
    return dataView(piece.bytes, offset - piece.offset, length);
  };

  const directories: Directory[] = [];
  const seen = new Set<number>();
  let start = readUnsigned(dataView(head), flavour.offset, flavour.offset, littleEndian);
  while (start !== 0) {
    if (seen.has(start))
      throw new CorruptRasterError(`${name} is corrupt: its directories form a loop. Download it again.`);
    seen.add(start);
    enforceLimit(`${name}: images in the file`, seen.size, LIMITS.tiffDirectories, 'Save one image to a file.');
    const { directory, next } = await readDirectory(read, start, { flavour, littleEndian, name });
    directories.push(directory);
    start = next;
  }
  return { size, version, littleEndian, directories };
}

export function tagNumbers(directory: Directory, tag: number): number[] {
  const value = directory.get(tag);
  return Array.isArray(value) ? value : [];
}

export function tagText(directory: Directory, tag: number): string | undefined {
  const value = directory.get(tag);
  return typeof value === 'string' ? value : undefined;
}
