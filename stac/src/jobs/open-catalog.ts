import { existsSync, statSync } from 'node:fs';
import { UsageError } from '#core/errors.ts';
import { readDocument } from '#core/storage/documents.ts';
import { FolderStorage } from '#core/storage/folder.ts';
import { isLocal, parseS3Url, schemeOf } from '#core/storage/href.ts';
import type { Storage } from '#core/storage/storage.ts';
import { catalogSchema } from '../catalog/documents.ts';
import { ROOT_KEY } from '../catalog/layout.ts';

async function openStorage(location: string, drafts: string | undefined): Promise<Storage> {
  const scheme = schemeOf(location);
  if (scheme === 's3') {
    const { bucket, key } = parseS3Url(location);
    const { S3Storage } = await import('#core/storage/s3.ts');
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
