import type { BigIntStats } from 'node:fs';
import { open } from 'node:fs/promises';
import {
  AccessDeniedError,
  DiskFullError,
  errorMessage,
  InvalidInputError,
  NotFoundError,
  SourceChangedError,
} from '../errors.ts';
import { bufferFor, type ReadOptions, type ReadResult } from './storage.ts';

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function explainFileError(cause: unknown, path: string): unknown {
  switch (errorCode(cause)) {
    case 'ENOENT':
    case 'ENOTDIR':
    case 'ENAMETOOLONG':
      return new NotFoundError(`${path} does not exist. Check the path.`, { cause });
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
      return new AccessDeniedError(`${path}: ${errorMessage(cause)}. Check the permissions.`, { cause });
    case 'ENOSPC':
    case 'EDQUOT':
    case 'EFBIG':
      return new DiskFullError(`There is no room to write ${path}. Free some disk space and run again.`, { cause });
    case 'EISDIR':
      return new InvalidInputError(`${path} is a folder. Name a file.`, { cause });
    default:
      return cause;
  }
}

export function fileVersion({ size, mtimeNs }: BigIntStats): string {
  return `${size}-${mtimeNs}`;
}

export async function readLocalFile(path: string, options: ReadOptions = {}): Promise<ReadResult> {
  try {
    const file = await open(path);
    try {
      const stats = await file.stat({ bigint: true });
      const [size, version] = [Number(stats.size), fileVersion(stats)];
      if (options.version && options.version !== version) throw new SourceChangedError(path);

      const { offset, length } = options.range ?? { offset: 0, length: size };
      const bytes = bufferFor(path, Math.max(0, Math.min(length, size - offset)), options);
      for (let done = 0; done < bytes.length; ) {
        const { bytesRead } = await file.read(bytes, done, bytes.length - done, offset + done);
        if (bytesRead === 0) throw new SourceChangedError(path);
        done += bytesRead;
      }
      return { bytes, size, version };
    } finally {
      await file.close();
    }
  } catch (error) {
    throw explainFileError(error, path);
  }
}
