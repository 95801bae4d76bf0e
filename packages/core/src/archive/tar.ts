// The tar format: ustar, with the long names and large sizes of pax and of GNU tar.

import { damaged, enforceMemberCount, enforceUnpackedSize, type Member, memberPath, type Parser } from './member.ts';

const BLOCK = 512;
const CHECKSUM = { start: 148, end: 156 };
const SPACE = 0x20;
/** Far more than a name and its extended attributes take. */
const LONGEST_EXTENSION = 2 ** 16;
const PLAIN_FILE = ['0', '\0', '7'];
const TYPE = { longName: 'L', longLink: 'K', pax: 'x', folder: '5' };

/** What one header says of the next. */
interface Extension {
  path?: string | undefined;
  size?: number | undefined;
}

function text(bytes: Buffer, start = 0, end = bytes.length): string {
  return bytes.toString('utf8', start, end).replace(/\0.*/s, '');
}

/** In octal, or in base 256 if the first bit is set. NaN if it is neither. */
function number(header: Buffer, start: number, end: number): number {
  if (header[start] === 0x80) return header.subarray(start + 1, end).reduce((value, byte) => value * 256 + byte, 0);
  return Number(`0o0${text(header, start, end).trim()}`);
}

function isIntact(header: Buffer): boolean {
  const sum = header.reduce((total, byte, at) => total + (at >= CHECKSUM.start && at < CHECKSUM.end ? SPACE : byte), 0);
  return sum === number(header, CHECKSUM.start, CHECKSUM.end);
}

/** GNU tar keeps other things where ustar has the start of a long path. */
function ownPath(header: Buffer): string {
  const prefix = text(header, 257, 263) === 'ustar' ? text(header, 345, 500) : '';
  return `${prefix}/${text(header, 0, 100)}`;
}

/** Each record is "length key=value\n". */
function readPax(records: Buffer): Extension {
  const value = (key: string): string | undefined => new RegExp(`^\\d+ ${key}=(.*)$`, 'm').exec(`${records}`)?.[1];
  const size = value('size');
  return { path: value('path'), size: size === undefined ? undefined : Number(size) };
}

export function* listTar(tarSize: number, name: string): Parser<Member[]> {
  const members: Member[] = [];
  let extension: Extension = {};
  let [entries, extensions] = [0, 0];
  for (let at = 0; ; ) {
    if (at + BLOCK > tarSize) throw damaged(name, 'it is a tar archive that stops before its end');
    const header = yield { offset: at, length: BLOCK };
    if (header.every((byte) => byte === 0)) return members;

    const type = header.toString('latin1', 156, 157);
    const isExtension = [TYPE.longName, TYPE.longLink, TYPE.pax].includes(type);
    const stated = (isExtension ? undefined : extension.size) ?? number(header, 124, 136);
    const [offset, size] = [at + BLOCK, type === TYPE.folder ? 0 : stated];
    if (!isIntact(header) || !Number.isInteger(size) || size < 0 || (isExtension && size > LONGEST_EXTENSION))
      throw damaged(name, `the tar's header at byte ${at} is invalid`);
    const path = memberPath(extension.path ?? ownPath(header));
    enforceUnpackedSize(name, offset + size, Infinity);
    if (offset + size > tarSize) throw damaged(name, `the tar stops in the middle of ${path ?? 'a file'}`);

    if (type === TYPE.pax) extension = { ...extension, ...readPax(yield { offset, length: size }) };
    else if (type === TYPE.longName) extension.path = text(yield { offset, length: size });
    else if (!isExtension) extension = {};
    if (path && PLAIN_FILE.includes(type)) members.push({ path, size, offset });
    // An entry may have a long name and a long link before it.
    enforceMemberCount(name, isExtension ? Math.ceil(++extensions / 2) : ++entries);
    at = offset + Math.ceil(size / BLOCK) * BLOCK;
  }
}
