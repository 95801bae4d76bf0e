// What HTTPS and S3 share: reading a ranged answer, and naming a failed one.

import type { Readable } from 'node:stream';
import { copyBytes } from '../bytes.ts';
import {
  AccessDeniedError,
  errorMessage,
  InvalidInputError,
  NotFoundError,
  SourceChangedError,
  UnavailableError,
  VerdigridError,
} from '../errors.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { type ByteRange, bufferFor, type ReadOptions, type ReadResult } from './storage.ts';

export interface Answer {
  body: Readable;
  contentLength: number | undefined;
  contentRange: string | undefined;
  version: string | undefined;
}

/** How long a server may stay silent. */
export function stallTimeoutMs(): number {
  return Number(process.env.VERDIGRID_STALL_SECONDS) * 1000 || 10_000;
}

export function rangeHeader({ offset, length }: ByteRange): string {
  return `bytes=${offset}-${offset + length - 1}`;
}

/** No range fits an empty file, not even one from its start. Under a known version, the file was replaced instead. */
export function emptyFileResult(status: number | undefined, { range, version }: ReadOptions): ReadResult | undefined {
  const isEmpty = status === 416 && range?.offset === 0 && !version;
  return isEmpty ? { bytes: new Uint8Array(), size: 0, version: undefined } : undefined;
}

export function explainStatus(location: string, status: number, cause?: unknown): VerdigridError {
  const answered = `${location} answered ${status}.`;
  if (status === 404 || status === 410) return new NotFoundError(`${answered} Check that it exists.`, { cause });
  if (status === 401 || status === 403) {
    return new AccessDeniedError(
      `${answered} Check that it exists, and the credentials. A requester-pays bucket must be listed under "requesterPays" in the config.`,
      { cause },
    );
  }
  if (status === 412 || status === 416) return new SourceChangedError(location);
  if (status === 408 || status === 429 || status >= 500) {
    return new UnavailableError(`${answered} Try again later.`, { cause });
  }
  return new InvalidInputError(`${answered} Check the address.`, { cause });
}

export function explainConnection(location: string, cause: unknown): VerdigridError {
  if (cause instanceof VerdigridError) return cause;
  return new UnavailableError(`${location} could not be reached: ${errorMessage(cause)}. Try again later.`, { cause });
}

function checkRange(location: string, { contentRange, contentLength }: Answer, range: ByteRange): number {
  // A server may answer with the whole of a file that fits in the range.
  if (!contentRange && range.offset === 0 && contentLength !== undefined && contentLength <= range.length) {
    return contentLength;
  }
  const [, first, size] = /^bytes (\d+)-\d+\/(\d+)$/.exec(contentRange ?? '') ?? [];
  if (Number(first) === range.offset) return Number(size);
  throw new InvalidInputError(
    `${location}: the server ignores Range requests. Serve the file from one that honours them, or download it.`,
  );
}

async function readInto(
  location: string,
  body: Readable,
  bytes: Uint8Array,
  { onProgress }: ReadOptions,
): Promise<Uint8Array> {
  let done = 0;
  await new Promise((resolve, reject) => {
    body.on('data', (chunk: Buffer) => {
      if (done + chunk.length <= bytes.length) copyBytes(chunk, bytes, done);
      else body.destroy(new InvalidInputError(`${location}: the server sent more than the range that was asked for.`));
      done += chunk.length;
      if (done <= bytes.length) onProgress?.(done);
    });
    body.once('end', resolve).once('close', resolve).once('error', reject);
  });
  if (done < bytes.length) throw new Error(`the answer broke off after ${done} of ${bytes.length} bytes`);
  return bytes;
}

async function readUnsized(location: string, body: Readable, limit: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    length += chunk.length;
    enforceLimit(`${location}: size in bytes`, length, limit, 'Check that this is the right address.');
  }
  return Buffer.concat(chunks);
}

export async function readAnswer(location: string, answer: Answer, options: ReadOptions): Promise<ReadResult> {
  const { body, version, contentLength } = answer;
  try {
    if (options.version && version && options.version !== version) throw new SourceChangedError(location);
    const size = options.range ? checkRange(location, answer, options.range) : contentLength;
    if (size === undefined) {
      const bytes = await readUnsized(location, body, options.limit ?? LIMITS.documentBytes);
      return { bytes, size: bytes.length, version };
    }
    const length = options.range ? Math.min(options.range.length, size - options.range.offset) : size;
    return { bytes: await readInto(location, body, bufferFor(location, length, options), options), size, version };
  } catch (error) {
    body.destroy();
    throw explainConnection(location, error);
  }
}
