// What lies beside a file: on a disk, or in an archive. A server's folders cannot be listed.

import { type Dirent, existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { AccessDeniedError, ignoreNotFound } from '@verdigrid/core/errors';
import { explainFileError } from '@verdigrid/core/storage/files';
import { isLocal, memberHref, parseMemberHref } from '@verdigrid/core/storage/href';
import type { ArchiveListing, Reader } from '@verdigrid/core/storage/storage';

/** Names, in order. */
export interface Listing {
  files: string[];
  folders: string[];
}

const archiveFolders = new WeakMap<ArchiveListing, Map<string, Listing>>();

/** An archive lists only paths. Its folders are worked out once, since it may have thousands. */
function foldersIn(archive: ArchiveListing): Map<string, Listing> {
  const known = archiveFolders.get(archive);
  if (known) return known;
  const folders = new Map<string, Listing>();
  for (const file of [...archive.keys()].sort()) {
    let [path, kind]: [string, keyof Listing] = [file, 'files'];
    for (let isNew = true; isNew && path !== ''; kind = 'folders') {
      const slash = path.lastIndexOf('/');
      const parent = path.slice(0, Math.max(0, slash));
      const listing = folders.get(parent) ?? { files: [], folders: [] };
      isNew = !folders.has(parent);
      folders.set(parent, listing);
      listing[kind].push(path.slice(slash + 1));
      path = parent;
    }
  }
  archiveFolders.set(archive, folders);
  return folders;
}

/** A broken link stays among the files, so that reading it says what is wrong. */
function isFolder(parent: string, entry: Dirent): boolean {
  try {
    return (entry.isSymbolicLink() ? statSync(join(parent, entry.name)) : entry).isDirectory();
  } catch {
    return false;
  }
}

function listLocalFolder(path: string): Listing {
  try {
    const listing: Listing = { files: [], folders: [] };
    for (const entry of readdirSync(path, { withFileTypes: true }))
      if (!entry.isFIFO()) listing[isFolder(path, entry) ? 'folders' : 'files'].push(entry.name);
    return { files: listing.files.sort(), folders: listing.folders.sort() };
  } catch (error) {
    throw explainFileError(error, path);
  }
}

/** Whether the folder around a file can be listed. */
export function isListed(href: string): boolean {
  return isLocal(href) || parseMemberHref(href) !== undefined;
}

export async function listFolder(reader: Reader, href: string): Promise<Listing> {
  const member = parseMemberHref(href);
  if (!member) return listLocalFolder(href);
  const archive = await reader.listArchive?.(member.archive);
  return (archive && foldersIn(archive).get(member.path)) ?? { files: [], folders: [] };
}

/** `path` is a name in a listed folder, or `..`, which never leaves an archive. */
export function within(folder: string, path: string): string {
  const member = parseMemberHref(folder);
  if (!member) return join(folder, path);
  return memberHref({ archive: member.archive, path: posix.join('/', member.path, path).slice(1) });
}

export function parentFolder(href: string): string {
  return parseMemberHref(href) ? within(href, '..') : dirname(href);
}

async function isOnServer(reader: Reader, href: string): Promise<boolean> {
  try {
    return Boolean(await reader.read(href, { range: { offset: 0, length: 1 } }));
  } catch (error) {
    // A bucket that may not be listed denies a key that it lacks.
    return Boolean(error instanceof AccessDeniedError ? undefined : ignoreNotFound(error));
  }
}

/** A test of whether a file near `href` is there. People download only the bands that they need. */
export async function presenceNear(reader: Reader, href: string): Promise<(file: string) => Promise<boolean>> {
  const archive = parseMemberHref(href)?.archive;
  if (archive === undefined) return async (file) => (isLocal(file) ? existsSync(file) : isOnServer(reader, file));
  const members = await reader.listArchive?.(archive);
  return async (file) => members?.has(parseMemberHref(file)?.path ?? '') ?? false;
}
