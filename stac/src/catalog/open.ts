import { existsSync, statSync } from 'node:fs';
import { UsageError } from '@verdigrid/core/errors';
import { readDocument } from '@verdigrid/core/storage/documents';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { isLocal, parseS3Url, urlScheme } from '@verdigrid/core/storage/href';
import type { Storage } from '@verdigrid/core/storage/storage';
import { catalogSchema } from './documents.ts';
import { ROOT_KEY } from './layout.ts';

async function openStorage(location: string, drafts: string | undefined): Promise<Storage> {
  const scheme = urlScheme(location);
  if (scheme === 's3') {
    const { bucket, key } = parseS3Url(location);
    const { S3Storage } = await import('@verdigrid/core/storage/s3');
    return new S3Storage(bucket, key.replace(/\/*$/, '/').replace(/^\//, ''));
  }
  if (scheme || location === '')
    throw new UsageError(`"${location}" cannot hold a catalog. Give a folder or s3://bucket/prefix.`);
  if (statSync(location, { throwIfNoEntry: false })?.isFile())
    throw new UsageError(`${location} is a file. Give the catalog's folder.`);
  return new FolderStorage(location, drafts);
}

/** A folder or `s3://bucket/prefix`, which may be empty yet. Refuses a catalog of a format that it does not know. */
export async function openCatalog(location: string, drafts?: string): Promise<Storage> {
  const catalog = await openStorage(location, drafts);
  await readDocument(catalog, ROOT_KEY, catalogSchema);
  return catalog;
}

/** For commands that only look: a mistyped folder must not pass for an empty catalog. */
export async function openExistingCatalog(location: string): Promise<Storage> {
  if (isLocal(location) && !existsSync(location))
    throw new UsageError(`${location} does not exist. Give a catalog's folder.`);
  return openCatalog(location);
}
