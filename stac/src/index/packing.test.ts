import { range } from '@verdigrid/core/arrays';
import { writeDocument } from '@verdigrid/core/storage/documents';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { listAll } from '@verdigrid/core/storage/storage';
import { expect, test, vi } from 'vitest';
import { newFolder } from '../../../test/support/folders.ts';
import { indexKey, itemKey } from '../catalog/layout.ts';
import { CatalogIndex } from './catalog-index.ts';
import { toIndexEntry } from './entries.ts';
import { listPacked } from './packed.ts';
import { packIndex, rebuildIndex } from './packing.ts';
import { indexItem, unindexItem } from './update.ts';

const item = (id, day, more) => ({
  id,
  collection: 'c',
  bbox: [30, 50, 31, 51],
  geometry: {
    type: 'Polygon',
    coordinates: [
      [
        [30, 50],
        [31, 50],
        [31, 51],
        [30, 50],
      ],
    ],
  },
  links: [],
  assets: { ndvi: { href: './ndvi.tif', roles: ['data'] } },
  properties: {
    datetime: `${day}T09:00:00.000Z`,
    renders: {},
    'verdigrid:format_version': 1,
    'verdigrid:source_version': '',
    'verdigrid:valid_share': 1,
    'verdigrid:skipped': {},
    'verdigrid:decisions': [],
    'verdigrid:warnings': [],
    ...more,
  },
});

async function publish(catalog, published) {
  await writeDocument(catalog, itemKey(published), published);
  await indexItem(catalog, published);
}

const entriesIn = (catalog) => new CatalogIndex(catalog, 0).entries();
const idsIn = async (catalog) => (await entriesIn(catalog)).map(({ id }) => id);

test('a reader of ten years reads a file for each year and each changed day, and gets just what the days hold', async () => {
  const catalog = new FolderStorage(newFolder());
  for (const n of range(0, 120)) {
    const day = new Date(Date.UTC(2015, n, 5)).toISOString().slice(0, 10);
    const more = n % 2 ? { platform: 'sentinel-2b', 'grid:code': 'MGRS-36UUA', 'eo:cloud_cover': n % 7 } : {};
    await writeDocument(catalog, indexKey('c', day), {
      formatVersion: 1,
      entries: [toIndexEntry(item(`ї-${n}`, day, more))],
    });
  }
  const unpacked = await entriesIn(catalog);
  await packIndex(catalog);
  const late = item('late', '2024-12-25');
  await publish(catalog, late);

  const read = vi.spyOn(catalog, 'read');
  expect(await entriesIn(catalog)).toEqual([toIndexEntry(late), ...unpacked]);
  expect([unpacked.length, read.mock.calls.length]).toEqual([120, 10 + 1]);
});

test('a running reader sees what is added, changed and removed after a packing', async () => {
  const catalog = new FolderStorage(newFolder());
  const [kept, gone] = [item('kept', '2024-06-01'), item('gone', '2024-06-01')];
  for (const published of [kept, gone]) await publish(catalog, published);
  await packIndex(catalog);
  const index = new CatalogIndex(catalog, 0);
  expect(await index.entries()).toHaveLength(2);

  await unindexItem(catalog, gone);
  await publish(catalog, item('kept', '2024-06-01', { platform: 'other' }));
  await publish(catalog, item('new', '2025-01-01'));
  const expected = [{ id: 'new' }, { id: 'kept', platform: 'other' }];
  expect(await index.entries()).toMatchObject(expected);
  await packIndex(catalog);
  expect([await index.entries(), await listAll(catalog, '.verdigrid/packed/changed/')]).toMatchObject([expected, []]);
});

test.each(['writeIf', 'delete'])(
  'a scene that is published just before the packing calls %s is not lost, with a rival or without',
  async (call) => {
    for (const hasRival of [false, true]) {
      const catalog = new FolderStorage(newFolder());
      await publish(catalog, item('first', '2024-06-01'));
      vi.spyOn(catalog, call).mockImplementationOnce(async (...request) => {
        await publish(catalog, item('same-day', '2024-06-01'));
        await publish(catalog, item('other-day', '2024-06-02'));
        if (hasRival) await packIndex(catalog);
        return catalog[call](...request);
      });
      await packIndex(catalog);
      expect(await idsIn(catalog)).toEqual(['other-day', 'first', 'same-day']);
    }
  },
);

test('a year that is lost to a rival keeps its marks, and the other years are packed all the same', async () => {
  const catalog = new FolderStorage(newFolder());
  await publish(catalog, item('first', '2022-06-01'));
  await packIndex(catalog);
  await publish(catalog, item('lost', '2023-06-01'));
  await publish(catalog, item('packed', '2024-06-01'));
  vi.spyOn(catalog, 'writeIf').mockResolvedValueOnce(false);
  await packIndex(catalog);
  expect([...(await listPacked(catalog)).marks.keys()]).toEqual([expect.stringContaining('2023-06-01')]);
  expect(await idsIn(catalog)).toEqual(['packed', 'lost', 'first']);
});

test('a damaged pack names its remedy, which works', async () => {
  const catalog = new FolderStorage(newFolder());
  await publish(catalog, item('only', '2024-06-01'));
  await packIndex(catalog);
  await catalog.write('.verdigrid/packed/years/2024.json.gz', [Buffer.from('damaged')]);
  await expect(entriesIn(catalog)).rejects.toThrow(/2024\.json\.gz cannot be read.*verdigrid reindex/);
  expect([await rebuildIndex(catalog), await idsIn(catalog)]).toEqual([1, ['only']]);
});
