import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { InvalidInputError, LimitError } from '../errors.ts';
import { unzip } from './zip.ts';

const text = Buffer.from('field '.repeat(100));

test.each([0, 6])('reads a zip of level %i, without folders, litter or paths that lead out', (level) => {
  const files = { 'a/': new Uint8Array(), './a/поле.prj': text, '__MACOSX/a/._b': text, '../c': text };
  const members = unzip(zipSync(files, { level }), 'a.zip', 1000);
  expect([...members.keys()]).toEqual(['a/поле.prj']);
  expect(text.equals(members.get('a/поле.prj')())).toBe(true);
});

test('refuses a member past the limit, and a zip that is cut short', () => {
  const zip = zipSync({ a: text });
  expect(unzip(zip, 'a.zip', 599).get('a')).toThrow(LimitError);
  expect(() => unzip(zip.subarray(0, -5), 'a.zip', 1000)).toThrow(InvalidInputError);
});
