import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InvalidInputError } from '@verdigrid/core/errors';
import { LIMITS } from '@verdigrid/core/limits';
import { Sources } from '@verdigrid/core/storage/sources';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { saveFiles, tar, tarHeader } from '#test/downloads.ts';
import { Archives } from '../packages/core/src/archive/archives.ts';

const FILES = { 'a.txt': Buffer.from('field '.repeat(40)), [`${'long/'.repeat(25)}b.txt`]: Buffer.from('0123456789') };
const ARCHIVES = {
  'stored zip': zipSync(FILES, { level: 0, mtime: '2024-06-12' }),
  'deflated zip': zipSync(FILES, { mtime: '2024-06-12' }),
  tar: tar(FILES),
  'tar.gz': gzipSync(tar(FILES)),
};

let version = 0;

/** Reads every file of an archive that is in memory. */
async function contents(archive, room) {
  const own = `v${version++}`;
  const read = async (_, { range: { offset, length }, into }) => {
    const bytes = archive.subarray(offset, offset + length);
    into?.set(bytes);
    return { bytes, size: archive.length, version: own };
  };
  const archives = new Archives({ read }, room);
  const files = {};
  for (const path of (await archives.list('a')).keys())
    files[path] = Buffer.from((await archives.read({ archive: 'a', path }, {})).bytes);
  return files;
}

test.each(Object.keys(ARCHIVES))('a %s is read whole and by range', async (kind) => {
  expect(await contents(ARCHIVES[kind])).toEqual(FILES);
  const href = `${join(saveFiles({ 'a.tgz': ARCHIVES[kind] }), 'a.tgz')}!/${Object.keys(FILES)[1]}`;
  const { bytes, size } = await new Sources().read(href, { range: { offset: 7, length: 100 } });
  expect([String(bytes), size]).toEqual(['789', 10]);
});

test.each(Object.keys(ARCHIVES))('a damaged %s gives its own bytes or a named error', async (kind) => {
  const whole = ARCHIVES[kind];
  const place = fc.nat(whole.length - 1);
  const changed = fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constant(255))), { minLength: 1, maxLength: 3 });
  const damaged = fc.oneof(
    place.map((length) => whole.subarray(0, length)),
    changed.map((changes) => Object.assign(Buffer.from(whole), Object.fromEntries(changes))),
  );
  // A tar has checksums of its headers only.
  const telling = (bytes) => (kind === 'tar' ? bytes.length : String(bytes));
  const check = async (archive) => {
    const outcome = await contents(archive).catch((error) => error);
    if (outcome instanceof Error) return void expect(outcome).toBeInstanceOf(InvalidInputError);
    for (const bytes of Object.values(outcome)) expect(Object.values(FILES).map(telling)).toContain(telling(bytes));
  };
  await fc.assert(fc.asyncProperty(damaged, check), { seed: 1, numRuns: 200 });
});

test('links, and paths that lead out, are not listed', async () => {
  const links = [tarHeader('hard', 0, '1'), tarHeader('soft', 0, '2'), tarHeader('../out', 0), tarHeader('/top', 0)];
  expect(Object.keys(await contents(Buffer.concat([...links, tar({})])))).toEqual(['top']);
  expect(await contents(zipSync({ soft: [Buffer.from('a'), { os: 3, attrs: 0o120777 << 16 }] }))).toEqual({});
});

test('an archive past a limit is refused by what it states', async () => {
  const bomb = Buffer.from(zipSync({ a: Buffer.alloc(1000) }));
  bomb.writeUInt32LE(2 ** 31, bomb.indexOf('PK\x01\x02') + 24);
  await expect(contents(bomb)).rejects.toThrow('200 times its size');
  const crowd = Buffer.concat(Array(LIMITS.archiveMembers + 1).fill(tarHeader('a', 0)));
  await expect(contents(crowd)).rejects.toThrow('files in the archive');
});

test('where the disk is small, only what must be unpacked counts', async () => {
  for (const kind of ['deflated zip', 'tar.gz'])
    await expect(contents(ARCHIVES[kind], 200)).rejects.toThrow('to unpack');
  for (const kind of ['stored zip', 'tar']) expect(await contents(ARCHIVES[kind], 200)).toEqual(FILES);
});

test('a member is read only if its archive may be', async () => {
  const sources = new Sources({ allow: { prefixes: ['s3://ours/inbox/'], origins: [] } });
  await expect(sources.read('s3://ours/a.zip!/inbox/a.txt')).rejects.toThrow('not in a configured source');
  await expect(sources.read(`${saveFiles({ 'a.tar': ARCHIVES.tar })}/a.tar!/a.txt`)).rejects.toThrow('a local path');
});
