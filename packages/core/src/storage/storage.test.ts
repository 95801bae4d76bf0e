import { mkdirSync, utimesSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as z from 'zod';
import { newFolder } from '../../../../test/support/folders.ts';
import { useS3 } from '../../../../test/support/servers.ts';
import { LimitError, NotFoundError, SourceChangedError } from '../errors.ts';
import { readDocument, updateDocument } from './documents.ts';
import { FolderStorage } from './folder.ts';
import { S3Storage } from './s3.ts';
import { listAll } from './storage.ts';

useS3('bucket');
const text = ({ bytes }) => Buffer.from(bytes).toString();

describe.each([
  ['a folder', () => new FolderStorage(newFolder())],
  ['S3', () => new S3Storage('bucket', `${crypto.randomUUID()}/`)],
])('%s', (_, open) => {
  test('reads ranges, cut short at the end', async () => {
    const storage = open();
    await storage.write('поле 1/a+b.bin', [Buffer.from('0123'), Buffer.from('456789')]);
    expect(text(await storage.read('поле 1/a+b.bin', { range: { offset: 2, length: 3 } }))).toBe('234');
    const tail = await storage.read('поле 1/a+b.bin', { range: { offset: 8, length: 100 } });
    expect([text(tail), tail.size]).toEqual(['89', 10]);
    await expect(storage.read('поле 1/a+b.bin', { limit: 9 })).rejects.toThrow(LimitError);
    await expect(storage.read('absent')).rejects.toThrow(NotFoundError);
  });

  test('reads the start of an empty object, and notices one that was emptied', async () => {
    const [storage, range] = [open(), { offset: 0, length: 10 }];
    await storage.write('a', [Buffer.from('one')]);
    const { version } = await storage.read('a', { range });
    await storage.write('a', []);
    const empty = await storage.read('a', { range });
    expect([text(empty), empty.size]).toEqual(['', 0]);
    await expect(storage.read('a', { range, version })).rejects.toThrow(SourceChangedError);
  });

  test('notices an object that was replaced', async () => {
    const storage = open();
    await storage.write('a', [Buffer.from('one')]);
    const { version } = await storage.read('a');
    await storage.write('a', [Buffer.from('other')]);
    await expect(storage.read('a', { version })).rejects.toThrow(SourceChangedError);
  });

  test('streams a large object out of one reused buffer', async () => {
    const storage = open();
    const chunk = Buffer.alloc(5_000_000);
    // Three parts in S3, so that its first buffer is filled again.
    const fills = Array.from({ length: 21 }, (_, n) => n);
    await storage.write(
      'large',
      fills.values().map((fill) => chunk.fill(fill)),
    );
    const { bytes } = await storage.read('large', { limit: Infinity });
    expect(Buffer.concat(fills.map((fill) => Buffer.alloc(chunk.length, fill))).equals(bytes)).toBe(true);
  });

  test('a write that fails leaves nothing', async () => {
    const storage = open();
    function* failing() {
      yield Buffer.alloc(20_000_000);
      throw new Error('source failed');
    }
    await expect(storage.write('a', failing())).rejects.toThrow('source failed');
    expect(await listAll(storage, '')).toEqual([]);
  });

  test('writes only over the version that it was given', async () => {
    const storage = open();
    expect(await storage.writeIf('a', Buffer.from('1'), undefined)).toBe(true);
    expect(await storage.writeIf('a', Buffer.from('2'), undefined)).toBe(false);
    const { version } = await storage.read('a');
    expect(await storage.writeIf('a', Buffer.from('3'), version)).toBe(true);
    expect(await storage.writeIf('a', Buffer.from('4'), version)).toBe(false);
    expect(text(await storage.read('a'))).toBe('3');
  });

  test('concurrent updates lose nothing', async () => {
    const [storage, schema, numbers] = [open(), z.array(z.number()), [...Array(10).keys()]];
    await Promise.all(
      numbers.map((number) => updateDocument(storage, 'list.json', schema, (list = []) => [...list, number])),
    );
    expect((await readDocument(storage, 'list.json', schema)).sort()).toEqual(numbers);
  });

  test('lists and deletes', async () => {
    const storage = open();
    for (const key of ['a/1', 'a/b/2', 'ab/3']) await storage.write(key, []);
    expect((await listAll(storage, 'a/')).map(({ key }) => key).sort()).toEqual(['a/1', 'a/b/2']);
    await storage.delete(['a/1', 'absent']);
    expect([await storage.stat('a/1'), await storage.stat('ab/3')]).toMatchObject([undefined, { size: 0 }]);
  });
});

test('a folder breaks the lock of a killed process, and lets no key out', async () => {
  const storage = new FolderStorage(newFolder());
  mkdirSync(storage.locate('a.lock'));
  utimesSync(storage.locate('a.lock'), 0, 0);
  expect(await storage.writeIf('a', Buffer.from('1'), undefined)).toBe(true);
  await expect(storage.write('b/../../c', [])).rejects.toThrow('leads out of');
});

test('a listing of several pages has each key once, whatever its letter case', async () => {
  const storage = new S3Storage('bucket', 'paged/');
  const keys = Array.from({ length: 1010 }, (_, n) => `${'aB_'[n % 3]}${n}`);
  await Promise.all(keys.map((key) => storage.write(key, [])));
  expect((await listAll(storage, '')).map(({ key }) => key)).toEqual(keys.toSorted());
});
