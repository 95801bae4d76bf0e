// Brings the index's packs up to date. Scenes may be published meanwhile.
import { groupBy, unique } from '@verdigrid/core/arrays';
import { mapConcurrently } from '@verdigrid/core/async';
import { InvalidInputError, ignoreNotFound } from '@verdigrid/core/errors';
import { readDocument } from '@verdigrid/core/storage/documents';
import { listAll, objectStamp, type Storage, type StoredObject } from '@verdigrid/core/storage/storage';
import { CHANGE_MARKS } from '../catalog/layout.ts';
import { indexFileSchema } from './entries.ts';
import { encodePack, type IndexDay } from './pack-format.ts';
import { COMPLETE_KEY, listDays, listPacked, packKey, readPack } from './packed.ts';
import { rebuildDays, renewEntries } from './update.ts';

const DAYS_AT_ONCE = 8;
/** With fewer marks than this, a reader's requests are few as it is. */
const MARKS_WORTH_PACKING = 32;

async function readDay(catalog: Storage, day: StoredObject): Promise<IndexDay> {
  const { entries = [] } = (await readDocument(catalog, day.key, indexFileSchema)) ?? {};
  const isOld = entries.some(({ version }) => version === undefined);
  return { stamp: objectStamp(day), entries: isOld ? await renewEntries(catalog, day.key) : entries };
}

/** Tells whether it got in before any rival. */
async function packYear(catalog: Storage, key: string, listed: readonly StoredObject[]): Promise<boolean> {
  const { pack, version } = (await readPack(catalog, key).catch(ignoreNotFound)) ?? {};
  // A rival may have packed a day that is newer than our listing.
  const keys = new Set(listed.map((day) => day.key));
  const unlisted = [...(pack?.keys() ?? [])].filter((day) => !keys.has(day));
  const newer = await mapConcurrently(unlisted, DAYS_AT_ONCE, (day) => catalog.stat(day));
  const days = [...listed, ...newer.flatMap((day) => day ?? [])];
  const known = (day: StoredObject): IndexDay | undefined =>
    pack?.get(day.key)?.stamp === objectStamp(day) ? pack.get(day.key) : undefined;
  if (pack?.size === days.length && days.every(known)) return true;
  const read = await mapConcurrently(
    days,
    DAYS_AT_ONCE,
    async (day) => [day.key, known(day) ?? (await readDay(catalog, day))] as const,
  );
  return catalog.writeIf(key, encodePack(new Map(read)), version);
}

export async function packIndex(catalog: Storage): Promise<void> {
  const { isComplete, packs, marks } = await listPacked(catalog);
  const years = groupBy(await listDays(catalog), ({ key }) => packKey(key));
  const lost = new Set<string>();
  for (const key of unique([...years.keys(), ...packs.map((pack) => pack.key)]))
    if (!(await packYear(catalog, key, years.get(key) ?? []))) lost.add(key);
  if (!isComplete && lost.size === 0) await catalog.write(COMPLETE_KEY, []);
  await catalog.delete([...marks].flatMap(([day, names]) => (lost.has(packKey(day)) ? [] : names)));
}

/** For the end of a command. A damaged file is left for its readers to report. */
export async function packIndexIfDue(catalog: Storage): Promise<void> {
  if ((await listAll(catalog, CHANGE_MARKS)).length < MARKS_WORTH_PACKING) return;
  await packIndex(catalog).catch((error: unknown) => {
    if (!(error instanceof InvalidInputError)) throw error;
  });
}

/** Makes the whole index again from the items, and gives their number. Meanwhile, readers take the days' own files. */
export async function rebuildIndex(catalog: Storage): Promise<number> {
  await catalog.delete([COMPLETE_KEY]);
  await catalog.delete((await listPacked(catalog)).packs.map(({ key }) => key));
  const items = await rebuildDays(catalog);
  await packIndex(catalog);
  return items;
}
