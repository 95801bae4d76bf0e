// Files that an item no longer names are removed two days later, when no reader can still be using them.
import { mapConcurrently } from '@verdigrid/core/async';
import { DAY_MS } from '@verdigrid/core/days';
import { readDocument } from '@verdigrid/core/storage/documents';
import { listAll, type Storage } from '@verdigrid/core/storage/storage';
import { LEGEND_SUFFIX } from '@verdigrid/core/tiff/class-legend';
import { itemSchema } from './documents.ts';
import { DONE, ITEM_FILE, itemFolderAt, keyOfHref, type SceneRef, scenePath, TIDY } from './layout.ts';
import { markerKey } from './publish.ts';

const GRACE_MS = DAY_MS;
const SCENES_AT_ONCE = 8;
/** Anything else in an item's folder was put there by someone else. */
const OUR_FILE = /-[0-9a-f]{12}\.(tif|png|tif\.aux\.xml)$/;

/** Before any file is written, so that what a crashed run leaves behind is found too. */
export function scheduleTidying(catalog: Storage, scene: SceneRef): Promise<void> {
  return catalog.write(TIDY + scenePath(scene), []);
}

/** Removes the files and markers, older than `before`, that a scene's item does not name. */
export async function removeUnpublished(catalog: Storage, path: string, before = Infinity): Promise<void> {
  const key = itemFolderAt(path) + ITEM_FILE;
  const item = await readDocument(catalog, key, itemSchema);
  const kept = item ? [markerKey(item), ...Object.values(item.assets).map(({ href }) => keyOfHref(key, href))] : [];
  const files = (await listAll(catalog, itemFolderAt(path))).filter((file) => OUR_FILE.test(file.key));
  const stale = [...files, ...(await listAll(catalog, `${DONE}${path}/`))].filter(
    ({ modified }) => modified.getTime() < before,
  );
  const isKept = (other: string): boolean => kept.some((name) => other === name || other === name + LEGEND_SUFFIX);
  await catalog.delete(stale.map((file) => file.key).filter((other) => !isKept(other)));
}

/** It begins no scene after `deadline`, and leaves the rest for the next time. */
export async function tidyCatalog(catalog: Storage, now: number = Date.now(), deadline = Infinity): Promise<void> {
  // A note is written when its scene's work begins. The second day allows for that work to end.
  const due = (await listAll(catalog, TIDY)).filter(({ modified }) => modified.getTime() <= now - 2 * GRACE_MS);
  await mapConcurrently(due, SCENES_AT_ONCE, async ({ key }) => {
    if (Date.now() > deadline) return;
    await removeUnpublished(catalog, key.slice(TIDY.length), now - GRACE_MS);
    await catalog.delete([key]);
  });
}
