import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { checksums, readJson, runDone, runOne } from '#test/results.ts';
import { sentinelScene } from '#test/scenes.ts';
import { serveFolder } from '#test/servers.ts';
import { run } from '../packages/cli/src/library.ts';

/** Saves files beside a scene's bands. `item(id)` is that scene under another id. */
function beside(makeFiles) {
  const path = sentinelScene();
  const files = makeFiles((id) => ({ ...readJson(path), id }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dirname(path), name)), { recursive: true });
    writeFileSync(join(dirname(path), name), typeof content === 'string' ? content : JSON.stringify(content, null, 2));
  }
  return join(dirname(path), Object.keys(files)[0]);
}
const outcomes = async (input) =>
  (await run({ inputs: [input], out: newFolder(), products: ['ndvi'] })).map(({ id, error }) => error ?? id);
const links = (rel, ...hrefs) => hrefs.map((href) => ({ rel, href }));

describe('several scenes in one input', () => {
  test('an ItemCollection, where a bad item loses no other', async () => {
    const input = beside((item) => ({
      'all.json': { type: 'FeatureCollection', features: [item('a'), { ...item('b'), assets: 7 }, item('c')] },
    }));
    expect(await outcomes(input)).toEqual(['a', expect.stringMatching(/all\.json: features\[1\]: assets: /), 'c']);
  });

  test('NDJSON, with blank and broken lines', async () => {
    const input = beside((item) => ({
      'all.ndjson': `\ufeff${JSON.stringify(item('a'))}\r\n\r\n{"broken\r\n${JSON.stringify(item('b'))}\r\n`,
    }));
    expect(await outcomes(input)).toEqual(['a', expect.stringContaining('all.ndjson: line 3 is not valid JSON'), 'b']);
  });

  test('a static catalog with a loop and a dead link, from a folder or over HTTP', async () => {
    const input = beside((item) => ({
      'catalog.json': {
        type: 'Catalog',
        links: [...links('child', './sub/collection.json'), ...links('item', 'a.json', 'gone.json')],
      },
      'sub/collection.json': {
        type: 'Collection',
        extent: {},
        assets: {},
        links: [...links('item', '../b.json', '../a.json'), ...links('child', '../catalog.json')],
      },
      'a.json': item('a'),
      'b.json': item('b'),
    }));
    const expected = ['b', 'a', expect.stringMatching(/^NotFoundError: .*gone\.json/)];
    expect(await outcomes(input)).toEqual(expected);
    expect(await outcomes(`${(await serveFolder(dirname(input))).origin}/catalog.json`)).toEqual(expected);
  });

  test.each([
    [{ type: 'FeatureCollection', features: [] }, 'lists no items'],
    [{ type: 'Polygon', coordinates: [] }, 'type: expected "Feature". Give a STAC item.'],
    ['', 'is empty'],
    ['II*\0', 'truncated'],
    ['{\n"id": "a",\n}', 'on line 3'],
    [`${'['.repeat(100)}${']'.repeat(100)}`, 'LimitError'],
    [{ type: 'Feature', padding: 'x'.repeat(9 * 2 ** 20) }, 'size in bytes'],
  ])('%# is refused', async (content, message) => {
    expect(await outcomes(beside(() => ({ 'input.json': content })))).toEqual([expect.stringContaining(message)]);
  });
});

describe('text as people save it', () => {
  const ENCODINGS = {
    'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16, big-endian and unmarked': (text) => Buffer.from(text, 'utf16le').swap16(),
    CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  };
  const aoi = {
    type: 'Feature',
    properties: { name: 'Поле' },
    geometry: {
      type: 'Polygon',
      coordinates: [
        [
          [30, 50],
          [30.1792, 50],
          [30.1792, 51],
          [30, 51],
          [30, 50],
        ],
      ],
    },
  };
  const config = { formulas: { зелень: 'nir - red' } };

  test.each(Object.keys(ENCODINGS))('%s, in a folder with another script and spaces', async (encoding) => {
    const folder = join(newFolder(), 'Мої поля #1 (100%)');
    mkdirSync(folder);
    const bands = {
      red: { value: 1718, file: 'червоний канал.tif' },
      nir: { value: 3338, file: 'ближній 1.tif', asset: { href: encodeURI('ближній 1.tif') } },
    };
    const clean = sentinelScene({ folder, bands });
    const save = (name, value) => {
      writeFileSync(join(folder, name), ENCODINGS[encoding](JSON.stringify(value, null, 2)));
      return join(folder, name);
    };
    const options = {
      config: save('налаштування.json', config),
      aoi: save('межа поля.geojson', aoi),
      out: join(folder, 'результат'),
    };
    const expected = checksums(await runDone(sentinelScene(), { config, aoi }));
    expect(checksums(await runDone(save('сцена.json', JSON.parse(readFileSync(clean))), options))).toEqual(expected);
  });

  test('a code page is not guessed', async () => {
    const path = join(newFolder(), 'config.json');
    writeFileSync(path, Buffer.from('{"formulas": {"\xef\xee\xeb\xe5": "red"}}', 'latin1'));
    await expect(runOne(sentinelScene(), { config: path })).rejects.toThrow('save it as UTF-8');
  });
});

test('a remote item cannot name a local file', async () => {
  const path = beside((item) => ({
    'remote.json': { ...item('a'), assets: { red: { href: 'file:///tmp/red.tif' } } },
  }));
  expect(await outcomes(`${(await serveFolder(dirname(path))).origin}/remote.json`)).toEqual([
    expect.stringContaining('is local or relative'),
  ]);
});
