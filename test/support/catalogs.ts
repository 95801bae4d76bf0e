import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { expect } from 'vitest';

/** Follows child and item links from the root as a browser would, and checks every link and checksum on the way. */
export async function browse(catalog, key = 'catalog.json') {
  const storage = typeof catalog === 'string' ? new FolderStorage(catalog) : catalog;
  const read = async (other) => Buffer.from((await storage.read(other, { limit: Infinity })).bytes);
  const document = JSON.parse(await read(key));
  const target = (href) => posix.join(posix.dirname(key), href);

  if (document.type === 'Feature') expect(Object.keys(document.assets), key).not.toHaveLength(0);
  for (const asset of Object.values(document.assets ?? {})) {
    const bytes = await read(target(asset.href));
    expect(asset).toMatchObject({
      'file:size': bytes.length,
      'file:checksum': `1220${createHash('sha256').update(bytes).digest('hex')}`,
    });
  }
  const items = document.type === 'Feature' ? [document] : [];
  for (const { rel, href } of document.links) {
    if (rel === 'child' || rel === 'item') items.push(...(await browse(storage, target(href))));
    else if (rel !== 'derived_from') expect(await storage.stat(target(href)), `${rel} of ${key}`).toBeDefined();
  }
  return items;
}
