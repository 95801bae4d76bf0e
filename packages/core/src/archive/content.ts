// An archive's bytes, or a member's: where they lie, or unpacked.

import { pipeline, Readable, type Transform } from 'node:stream';
import type { Zlib } from 'node:zlib';
import { errorCode } from '../storage/files.ts';
import type { ByteRange, ReadOptions } from '../storage/storage.ts';
import { damaged, type Parser } from './member.ts';
import { type Unpacking, withUnpacked } from './unpacked.ts';

export const CHUNK_BYTES = 2 ** 20;
const REQUEST_BYTES = 8 * CHUNK_BYTES;
/** A tar's small files lie together, and one request then lists many. */
const READ_AHEAD_BYTES = 2 ** 14;

export interface Content {
  size: number;
  /** The range lies within the size. */
  read(range: ByteRange, options?: Pick<ReadOptions, 'into' | 'onProgress'>): Promise<Uint8Array>;
}

export function slice(whole: Content, start: number, size: number): Content {
  return { size, read: ({ offset, length }, options) => whole.read({ offset: start + offset, length }, options) };
}

export async function* chunks({ size, read }: Content): AsyncGenerator<Uint8Array> {
  for (let offset = 0; offset < size; offset += REQUEST_BYTES)
    yield await read({ offset, length: Math.min(REQUEST_BYTES, size - offset) });
}

/** `fault` says what is damaged, if the stream is. */
export async function* inflated(
  packed: Content,
  inflater: Transform & Zlib,
  name: string,
  fault: string,
): AsyncGenerator<Uint8Array> {
  try {
    // A fault at any stage reaches the last, and is thrown from there.
    yield* pipeline(Readable.from(chunks(packed), { highWaterMark: 1 }), inflater, () => {});
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? damaged(name, fault) : error;
  }
}

export async function unpacked(unpacking: Unpacking): Promise<Content> {
  return {
    size: await withUnpacked(unpacking, (_, size) => size),
    read: ({ offset, length }, { into = Buffer.allocUnsafe(length) } = {}) =>
      withUnpacked(unpacking, async (file) => into.subarray(0, (await file.read(into, 0, length, offset)).bytesRead)),
  };
}

export async function parse<Result>({ size, read }: Content, parser: Parser<Result>): Promise<Result> {
  let held: { offset: number; bytes: Buffer } = { offset: 0, bytes: Buffer.alloc(0) };
  let step = parser.next();
  while (!step.done) {
    const { offset, length } = step.value;
    if (length > 0 && (offset < held.offset || offset + length > held.offset + held.bytes.length)) {
      const bytes = await read({ offset, length: Math.min(Math.max(length, READ_AHEAD_BYTES), size - offset) });
      held = { offset, bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) };
    }
    step = parser.next(held.bytes.subarray(offset - held.offset, offset - held.offset + length));
  }
  return step.value;
}
