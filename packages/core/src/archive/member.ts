// What zip and tar share: a list of files, and the limits on it.

import { InvalidInputError, LimitError } from '../errors.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import type { ByteRange } from '../storage/storage.ts';

/** A plain file in an archive. Folders and links are not listed. */
export interface Member {
  /** With `/` between folders. */
  path: string;
  /** Unpacked. */
  size: number;
  /** Of its bytes in a tar, and of its own header in a zip. */
  offset: number;
  zip?: { method: number; packedSize: number; crc: number; isEncrypted: boolean };
}

/** A parser asks for ranges and is given their bytes, so that it serves both a buffer and a remote file. */
export type Parser<Result> = Generator<ByteRange, Result, Buffer>;

const LONGEST_PATH = 1024;
const DEEPEST_PATH = 32;

export const UNPACK_IT = 'Unpack it, and give the folder.';

export function damaged(name: string, fault: string): InvalidInputError {
  return new InvalidInputError(`${name} is truncated or damaged: ${fault}. Download it again.`);
}

/** `undefined` for a path that leads out of the archive or is absurdly long, and for the twins that macOS adds. */
export function memberPath(stored: string): string | undefined {
  const parts = stored.split(/[\\/]/).filter((part) => part !== '' && part !== '.');
  const isUnwanted = (part: string): boolean => part === '..' || part === '__MACOSX' || part.startsWith('._');
  if (stored.length > LONGEST_PATH || parts.length > DEEPEST_PATH) return undefined;
  return parts.length === 0 || parts.some(isUnwanted) ? undefined : parts.join('/');
}

export function enforceMemberCount(name: string, count: number): void {
  enforceLimit(`${name}: files in the archive`, count, LIMITS.archiveMembers, UNPACK_IT);
}

export function enforceUnpackedSize(name: string, unpacked: number, packed: number): void {
  enforceLimit(`${name}: bytes in the archive`, unpacked, LIMITS.archiveBytes, UNPACK_IT);
  if (unpacked <= Math.max(LIMITS.archiveBytesAtAnyRatio, packed * LIMITS.archiveRatio)) return;
  throw new LimitError(
    `${name} unpacks to over ${LIMITS.archiveRatio} times its size, which is the limit for an archive. If you trust it, unpack it yourself.`,
  );
}
