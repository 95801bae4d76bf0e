// Compressed bytes cannot be read by range, so they are unpacked once into a temporary file.

import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { explainFileError } from '../storage/files.ts';

/** Bounds the open files as well as their bytes. */
const MOST_FILES = 128;
/** A process that lives on gets its disk back. */
const IDLE_MS = 60_000;

export interface Unpacking {
  /** Differs whenever the content does. */
  key: string;
  chunks(): AsyncIterable<Uint8Array>;
  /** Others are dropped to keep all within this many bytes, and are unpacked again if need be. */
  room: number;
}

interface Unpacked {
  file: Promise<FileHandle>;
  size: number;
  users: number;
}

/** Least recently used first. One for the process, as the disk is. */
const kept = new Map<string, Unpacked>();
let idleTimer: NodeJS.Timeout | undefined;

function shrinkTo(room: number): void {
  let total = [...kept.values()].reduce((sum, { size }) => sum + size, 0);
  for (const [key, { file, size, users }] of kept) {
    if (total <= room && kept.size <= MOST_FILES) return;
    if (users > 0) continue;
    kept.delete(key);
    total -= size;
    file.then((handle) => handle.close()).catch(() => {});
  }
}

/** The file loses its name at once, so the system clears it away even if the process is killed. */
async function unpack({ chunks, room }: Unpacking, grow: (bytes: number) => void): Promise<FileHandle> {
  const path = join(tmpdir(), `verdigrid-${randomUUID()}`);
  let file: FileHandle | undefined;
  try {
    file = await open(path, 'wx+', 0o600);
    await unlink(path);
    for await (const chunk of chunks()) {
      grow(chunk.length);
      shrinkTo(room);
      await file.writeFile(chunk);
    }
    return file;
  } catch (error) {
    await file?.close();
    throw explainFileError(error, path);
  }
}

/** Lends `use` the unpacked file. Callers that ask at the same time share one, and a failure is not kept. */
export async function withUnpacked<T>(
  unpacking: Unpacking,
  use: (file: FileHandle, size: number) => T,
): Promise<Awaited<T>> {
  const { key } = unpacking;
  const grow = (bytes: number): void => {
    entry.size += bytes;
  };
  const entry: Unpacked = kept.get(key) ?? { file: unpack(unpacking, grow), size: 0, users: 0 };
  kept.delete(key);
  kept.set(key, entry);
  entry.users++;
  try {
    const file = await entry.file.catch((error: unknown) => {
      kept.delete(key);
      throw error;
    });
    return await use(file, entry.size);
  } finally {
    entry.users--;
    clearTimeout(idleTimer);
    idleTimer = setTimeout(() => shrinkTo(0), IDLE_MS).unref();
  }
}
