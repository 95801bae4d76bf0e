import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, statSync, utimesSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, rm, rmdir, stat } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { backOff } from '../async.ts';
import { InvalidInputError } from '../errors.ts';
import { errorCode, explainFileError, fileVersion, readLocalFile } from './files.ts';
import type { Chunks, ReadOptions, ReadResult, Storage, StoredObject } from './storage.ts';

/** A lock is held for microseconds, so one this old belongs to a process that was killed. */
const STALE_LOCK_MS = 5000;

function undefinedIfMissing(error: unknown): undefined {
  if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
  throw error;
}

function tryLock(lock: string): boolean {
  try {
    mkdirSync(lock);
    return true;
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
    const held = statSync(lock, { throwIfNoEntry: false });
    if (held && Math.abs(Date.now() - held.mtimeMs) > STALE_LOCK_MS) rmSync(lock, { recursive: true, force: true });
    return false;
  }
}

function replaceIfUnchanged(draft: string, path: string, version: string | undefined): boolean {
  const current = statSync(path, { bigint: true, throwIfNoEntry: false });
  if ((current && fileVersion(current)) !== version) return false;
  // File clocks are coarse. Moving the time on keeps two quick writes from sharing a version.
  const modified = new Date(Math.max(Date.now(), Number(current?.mtimeMs ?? 0) + 2));
  utimesSync(draft, modified, modified);
  renameSync(draft, path);
  return true;
}

export class FolderStorage implements Storage {
  readonly #root: string;
  readonly #drafts: string;

  /** Files are written in `drafts`, which must be on the same disk, and then renamed into place. */
  constructor(root: string, drafts: string = root) {
    this.#root = resolve(root);
    this.#drafts = resolve(drafts);
  }

  locate(key: string): string {
    if (key.split(/[\\/]/).includes('..')) throw new InvalidInputError(`The key "${key}" leads out of ${this.#root}.`);
    return resolve(join(this.#root, key));
  }

  read(key: string, options?: ReadOptions): Promise<ReadResult> {
    return readLocalFile(this.locate(key), options);
  }

  async stat(key: string): Promise<StoredObject | undefined> {
    const stats = await stat(this.locate(key)).catch(undefinedIfMissing);
    return stats?.isFile() ? { key, size: stats.size, modified: stats.mtime } : undefined;
  }

  write(key: string, chunks: Chunks): Promise<void> {
    return this.#withDraft(key, chunks, async (draft, path) => renameSync(draft, path));
  }

  writeIf(key: string, bytes: Uint8Array, version: string | undefined): Promise<boolean> {
    return this.#withDraft(key, [bytes], async (draft, path) => {
      const lock = `${path}.lock`;
      for (let attempt = 0; !tryLock(lock); attempt++) await backOff(attempt, 2, 200);
      try {
        return replaceIfUnchanged(draft, path, version);
      } finally {
        rmSync(lock, { recursive: true, force: true });
      }
    });
  }

  async *list(folder: string): AsyncIterable<StoredObject> {
    const entries = await readdir(this.locate(folder), { withFileTypes: true }).catch(undefinedIfMissing);
    const files = (entries ?? []).filter((entry) => entry.isFile());
    for (const object of await Promise.all(files.map(({ name }) => this.stat(folder + name)))) if (object) yield object;
    for (const entry of entries ?? []) if (entry.isDirectory()) yield* this.list(`${folder}${entry.name}/`);
  }

  async delete(keys: readonly string[]): Promise<void> {
    const paths = keys.map((key) => this.locate(key));
    await Promise.all(paths.map((path) => rm(path, { force: true })));
    // As in a bucket, a folder goes with its last file.
    for (const folder of new Set(paths.map((path) => dirname(path)))) {
      if (folder.startsWith(this.#root + sep)) await rmdir(folder).catch(() => {});
    }
  }

  async #withDraft<T>(key: string, chunks: Chunks, commit: (draft: string, path: string) => Promise<T>): Promise<T> {
    const path = this.locate(key);
    const draft = join(this.#drafts, `.${randomUUID()}.part`);
    try {
      await mkdir(this.#drafts, { recursive: true });
      await writeChunks(draft, chunks);
      mkdirSync(dirname(path), { recursive: true });
      return await commit(draft, path);
    } catch (error) {
      throw explainFileError(error, path);
    } finally {
      await rm(draft, { force: true }).catch(undefinedIfMissing);
    }
  }
}

/** A write may stop short, as when the disk fills. Writing the rest then raises the error. */
async function writeAll(file: FileHandle, chunks: Uint8Array[]): Promise<void> {
  let written = (await file.writev(chunks)).bytesWritten;
  for (const chunk of chunks) {
    if (written < chunk.length) await file.writeFile(chunk.subarray(Math.max(0, written)));
    written -= chunk.length;
  }
}

async function writeChunks(path: string, chunks: Chunks): Promise<void> {
  const file = await open(path, 'wx');
  try {
    // An array's chunks are all at hand, and one call for them is much quicker than one for each.
    if (Array.isArray(chunks)) await writeAll(file, chunks);
    else for await (const chunk of chunks) await writeAll(file, [chunk]);
  } finally {
    await file.close();
  }
}
