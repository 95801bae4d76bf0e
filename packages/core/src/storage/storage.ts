import { collect } from '../async.ts';
import { CorruptRasterError } from '../errors.ts';
import { enforceLimit, LIMITS } from '../limits.ts';

export interface ByteRange {
  offset: number;
  length: number;
}

export interface ReadOptions {
  /** The whole object if absent. A range that passes the end is cut short. */
  range?: ByteRange;
  /** Where to put the bytes, so that buffers can be reused. */
  into?: Uint8Array;
  /** May be told, as they come, how many bytes of `into` are in place. */
  onProgress?: (bytes: number) => void;
  /** Fail with `SourceChangedError` unless the object still has this version. */
  version?: string | undefined;
  /** The largest whole object to accept. */
  limit?: number;
}

export interface ReadResult {
  bytes: Uint8Array;
  /** Of the whole object. */
  size: number;
  /** Differs whenever the content does. Absent where a server tells nothing of the kind. */
  version: string | undefined;
}

export interface StoredObject {
  key: string;
  size: number;
  modified: Date;
  /** In a bucket's listing, whose times are only to the second. */
  etag?: string | undefined;
}

/** Changes whenever a listed object does. */
export function objectStamp({ size, modified, etag }: StoredObject): string {
  return etag ?? `${size} ${modified.getTime()}`;
}

export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** By path, the files in a zip or a tar. */
export type ArchiveListing = ReadonlyMap<string, unknown>;

export interface Reader {
  /** Throws `NotFoundError` for a missing key. */
  read(key: string, options?: ReadOptions): Promise<ReadResult>;
  /** A reader that has this also reads the members, by `memberHref`. */
  listArchive?(key: string): Promise<ArchiveListing>;
}

/** A folder or a bucket prefix. Keys use `/`, and an object is never seen half-written. */
export interface Storage extends Reader {
  /** The path or URL to show to people. */
  locate(key: string): string;
  stat(key: string): Promise<StoredObject | undefined>;
  /** Has done with each chunk before it asks for the next, so the producer may reuse its buffer. */
  write(key: string, chunks: Chunks): Promise<void>;
  /** Writes only over that version, or, given none, only if the key is free. Tells whether it did. */
  writeIf(key: string, bytes: Uint8Array, version: string | undefined): Promise<boolean>;
  /** Everything below a folder, at any depth. `folder` is empty or ends with `/`. */
  list(folder: string): AsyncIterable<StoredObject>;
  /** Missing keys are no fault. */
  delete(keys: readonly string[]): Promise<void>;
}

/** The buffer for an answer of `length` bytes. Refuses an oversized document before allocating. */
export function bufferFor(location: string, length: number, options: ReadOptions): Uint8Array {
  const limit = options.range?.length ?? options.limit ?? LIMITS.documentBytes;
  enforceLimit(`${location}: size in bytes`, length, limit, 'Check that this is the right file, or split it.');
  return options.into?.subarray(0, length) ?? Buffer.allocUnsafe(length);
}

/** Reads a range that must be there in full. */
export async function readExactly(
  reader: Reader,
  key: string,
  options: ReadOptions & { range: ByteRange },
): Promise<Uint8Array> {
  const { bytes, size } = await reader.read(key, options);
  if (bytes.length === options.range.length) return bytes;
  const end = options.range.offset + options.range.length;
  throw new CorruptRasterError(`${key} is truncated: it has ${size} bytes and needs ${end}. Download it again.`);
}

export function listAll(storage: Storage, folder: string): Promise<StoredObject[]> {
  return collect(storage.list(folder));
}

export async function deleteFolder(storage: Storage, folder: string): Promise<void> {
  await storage.delete((await listAll(storage, folder)).map(({ key }) => key));
}
