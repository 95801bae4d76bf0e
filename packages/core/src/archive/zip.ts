// The zip format, with ZIP64, as PKWARE's APPNOTE lays it out.

import { crc32, inflateRawSync } from 'node:zlib';
import { InvalidInputError } from '../errors.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import {
  damaged,
  enforceMemberCount,
  enforceUnpackedSize,
  type Member,
  memberPath,
  type Parser,
  UNPACK_IT,
} from './member.ts';

const END = { signature: 0x06054b50, bytes: 22 };
const LOCATOR_64 = { signature: 0x07064b50, bytes: 20 };
const END_64 = { signature: 0x06064b50, bytes: 56 };
const ENTRY = { signature: 0x02014b50, bytes: 46 };
const LOCAL_HEADER = { signature: 0x04034b50, bytes: 30 };
const LONGEST_COMMENT = 0xffff;
/** In a field of 32 bits, says that the value is in the ZIP64 extra field. */
const SEE_ZIP64 = 0xffffffff;
const ZIP64_EXTRA = 1;
const UNIX_FILE_TYPE = { mask: 0o170000, link: 0o120000 };

export const STORED = 0;
const DEFLATED = 8;
const OTHER_METHODS: Record<number, string> = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 93: 'Zstandard', 95: 'xz' };

export type ZipMember = Required<Member>;

function isRecord(bytes: Buffer, at: number, record: typeof END): boolean {
  return at >= 0 && at + record.bytes <= bytes.length && bytes.readUInt32LE(at) === record.signature;
}

const uint64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

function* findDirectory(size: number, name: string): Parser<{ count: number; length: number; offset: number }> {
  const length = Math.min(size, LOCATOR_64.bytes + END.bytes + LONGEST_COMMENT);
  const tail = yield { offset: size - length, length };
  let at = length - END.bytes;
  while (at >= 0 && !isRecord(tail, at, END)) at--;
  if (at < 0) throw damaged(name, 'it is a zip archive without the list of files at its end');
  if (!isRecord(tail, at - LOCATOR_64.bytes, LOCATOR_64)) {
    if (tail.readUInt16LE(at + 4) > 0) throw new InvalidInputError(`${name} is one part of a split zip. ${UNPACK_IT}`);
    return {
      count: tail.readUInt16LE(at + 10),
      length: tail.readUInt32LE(at + 12),
      offset: tail.readUInt32LE(at + 16),
    };
  }
  const offset = uint64(tail, at - LOCATOR_64.bytes + 8);
  const end = offset + END_64.bytes <= size ? yield { offset, length: END_64.bytes } : undefined;
  if (!end || !isRecord(end, 0, END_64)) throw damaged(name, "the zip's ZIP64 record is missing");
  return { count: uint64(end, 32), length: uint64(end, 40), offset: uint64(end, 48) };
}

/** The extra field holds just those of the values that did not fit, in the same order. */
function widen(values: readonly number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== ZIP64_EXTRA) at += 4 + extra.readUInt16LE(at + 2);
  const wide = extra.subarray(at + 4);
  let used = 0;
  return values.map((value) => (value === SEE_ZIP64 && 8 * used + 8 <= wide.length ? uint64(wide, 8 * used++) : value));
}

/** The letters that DOS's western code pages share, from byte 0x80. */
const WESTERN_LETTERS = 'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ';

/** Windows writes a DOS code page and does not say which. A Cyrillic name has whole words outside ASCII. */
function decodeName(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (!text.includes('\ufffd')) return text;
  const raw = bytes.toString('latin1');
  if (/[\x80-\xff]{3}/.test(raw)) return new TextDecoder('ibm866').decode(bytes);
  return raw.replace(/[\x80-\x9a]/g, (letter) => WESTERN_LETTERS.charAt(letter.charCodeAt(0) - 0x80));
}

/** `entry` is whole, with its name and extra fields. */
function readEntry(entry: Buffer): ZipMember | undefined {
  const extraAt = ENTRY.bytes + entry.readUInt16LE(28);
  const stored = decodeName(entry.subarray(ENTRY.bytes, extraAt));
  const path = memberPath(stored);
  const isLink = (entry.readUInt16LE(40) & UNIX_FILE_TYPE.mask) === UNIX_FILE_TYPE.link;
  if (!path || isLink || /[\\/]$/.test(stored)) return undefined;
  const narrow = [24, 20, 42].map((at) => entry.readUInt32LE(at));
  const [size = 0, packedSize = 0, offset = 0] = widen(narrow, entry.subarray(extraAt));
  const isEncrypted = (entry.readUInt16LE(8) & 1) === 1;
  const zip = { method: entry.readUInt16LE(10), packedSize, crc: entry.readUInt32LE(16), isEncrypted };
  return { path, size, offset, zip };
}

export function* listZip(size: number, name: string): Parser<ZipMember[]> {
  const { count, length, offset } = yield* findDirectory(size, name);
  enforceMemberCount(name, count);
  if (offset + length > size) throw damaged(name, "the zip's list of files lies past its end");
  enforceLimit(`${name}: bytes in the zip's list of files`, length, LIMITS.documentBytes, UNPACK_IT);
  const directory = yield { offset, length };

  const members: ZipMember[] = [];
  let found = 0;
  for (let at = 0; isRecord(directory, at, ENTRY); found++) {
    const end = [28, 30, 32].reduce((sum, field) => sum + directory.readUInt16LE(at + field), at + ENTRY.bytes);
    const member = readEntry(directory.subarray(at, end));
    if (member) members.push(member);
    at = end;
  }
  if (found !== count) throw damaged(name, `the zip lists ${found} of its ${count} files`);
  const outside = members.find((member) => member.offset + LOCAL_HEADER.bytes + member.zip.packedSize > offset);
  if (outside) throw damaged(name, `${outside.path} runs past the end of the zip`);
  const unpacked = members.reduce((sum, member) => sum + member.size, 0);
  enforceUnpackedSize(name, unpacked, size);
  return members;
}

/** Where a member's bytes start. Refuses one that cannot be unpacked. */
export function* findZipData({ path, size, offset, zip }: ZipMember, name: string): Parser<number> {
  if (zip.isEncrypted) throw new InvalidInputError(`${name} is a zip with a password. ${UNPACK_IT}`);
  if (zip.method !== STORED && zip.method !== DEFLATED) {
    const method = OTHER_METHODS[zip.method] ?? `method ${zip.method}`;
    throw new InvalidInputError(`${name} is a zip compressed with ${method}, which is not read. ${UNPACK_IT}`);
  }
  const header = yield { offset, length: LOCAL_HEADER.bytes };
  if (!isRecord(header, 0, LOCAL_HEADER) || (zip.method === STORED && zip.packedSize !== size))
    throw damaged(name, `${path} is not as the zip lists it`);
  return offset + LOCAL_HEADER.bytes + header.readUInt16LE(26) + header.readUInt16LE(28);
}

export function verifyMember({ path, size, zip }: ZipMember, length: number, crc: number, name: string): void {
  if (length !== size || crc !== zip.crc) throw damaged(name, `${path} fails the zip's checksum`);
}

/** A whole member, in memory. */
function unpackMember(member: ZipMember, packed: Buffer, name: string): Buffer {
  let bytes = packed;
  try {
    if (member.zip.method !== STORED) bytes = inflateRawSync(packed, { maxOutputLength: member.size + 1 });
  } catch {
    throw damaged(name, `${member.path} does not inflate`);
  }
  verifyMember(member, bytes.length, crc32(bytes), name);
  return bytes;
}

/** The files of a zip that is in memory, by path. Each is unpacked when it is called, if it is within `limit`. */
export function unzip(bytes: Uint8Array, name: string, limit: number): Map<string, () => Uint8Array> {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const parse = <Result>(parser: Parser<Result>): Result => {
    let step = parser.next();
    while (!step.done) step = parser.next(zip.subarray(step.value.offset, step.value.offset + step.value.length));
    return step.value;
  };
  const read = (member: ZipMember): Uint8Array => {
    enforceLimit(`${name}: bytes in ${member.path}`, member.size, limit, 'Check that this is the right file.');
    const start = parse(findZipData(member, name));
    return unpackMember(member, zip.subarray(start, start + member.zip.packedSize), name);
  };
  return new Map(parse(listZip(zip.length, name)).map((member) => [member.path, () => read(member)]));
}
