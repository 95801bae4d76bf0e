import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { browse } from '#test/catalogs.ts';
import { jsonLines } from '#test/command.ts';
import { filesIn, newFolder } from '#test/folders.ts';
import { checksums, runDone } from '#test/results.ts';
import { sentinelScene, texture } from '#test/scenes.ts';
import { serveFolder } from '#test/servers.ts';
import { run } from '../packages/cli/src/library.ts';

vi.stubEnv('VERDIGRID_STALL_SECONDS', '0.2');

const victim = () => sentinelScene({ id: 'victim', width: 600, bands: { red: texture(1001, 9000) } });

async function expectOnlyThisFails(input, error) {
  const out = newFolder();
  const results = await run({ inputs: [sentinelScene({ id: 'before' }), input, sentinelScene({ id: 'after' })], out });
  expect(results).toMatchObject([
    { status: 'done' },
    { status: 'failed', error: expect.stringMatching(error) },
    { status: 'done' },
  ]);
  expect((await browse(out)).map(({ id }) => id)).toEqual(['after', 'before']);
  expect(filesIn(out).filter((file) => /items.victim|scratch/.test(file))).toEqual([]);
}

test.each([
  ['cut short', (bytes) => bytes.subarray(0, -1000), /^CorruptRasterError: .*red\.tif is truncated/],
  ['cut within its header', (bytes) => bytes.subarray(0, 300), /^CorruptRasterError: .*red\.tif is truncated/],
  ['empty', () => '', /^CorruptRasterError: .*red\.tif is not a TIFF/],
  [
    'with one bit changed',
    (bytes) => bytes.map((byte, i) => (i === bytes.length - 2000 ? byte ^ 1 : byte)),
    /^CorruptRasterError: .*red\.tif is corrupt: block 3/,
  ],
  [
    'that is the start of a JPEG 2000 file',
    () => Buffer.from('\0\0\0\fjP  \r\n\x87\n'.padEnd(99), 'latin1'),
    /^CorruptRasterError: .*red\.tif is truncated or corrupt/,
  ],
])('a TIFF %s', async (_, damage, error) => {
  const path = victim();
  const red = join(dirname(path), 'red.tif');
  writeFileSync(red, damage(readFileSync(red)));
  await expectOnlyThisFails(path, error);
});

test.each([
  ['ignores Range', ({ response, content }) => response.end(content), /^InvalidInputError: .*ignores Range/],
  ['answers 403', ({ response }) => response.writeHead(403).end(), /^AccessDeniedError: .*red\.tif answered 403/],
  ['answers 404', ({ response }) => response.writeHead(404).end(), /^NotFoundError: .*red\.tif answered 404/],
  ['never answers', () => true, /^UnavailableError: .*stalled/],
  [
    'stalls in mid-answer',
    ({ response, headers, body }) => response.writeHead(206, headers).write(body.subarray(0, 9)) || true,
    /^UnavailableError: .*stalled/,
  ],
  [
    'replaces the file',
    ({ response, headers, body, start }) =>
      start > 0 && response.writeHead(206, { ...headers, etag: '"new"' }).end(body),
    /^SourceChangedError: .*red\.tif/,
  ],
])('a server that %s', async (_, answer, error) => {
  const { origin } = await serveFolder(
    dirname(victim()),
    (exchange) => exchange.path === '/red.tif' && answer(exchange),
  );
  await expectOnlyThisFails(`${origin}/item.json`, error);
});

test('a server that fails or breaks off now and then changes nothing', async () => {
  const path = victim();
  let requests = 0;
  const { origin } = await serveFolder(dirname(path), ({ path: file, response, headers, body }) => {
    const turn = file === '/red.tif' ? requests++ % 3 : 2;
    if (turn === 0) response.writeHead(503).end();
    if (turn === 1) response.writeHead(206, headers).write(body.subarray(0, -99), () => response.destroy());
    return turn < 2;
  });
  expect(checksums(await runDone(`${origin}/item.json`))).toEqual(checksums(await runDone(path)));
  expect(requests).toBeGreaterThan(2);
});

test('a disk with no room', async () => {
  const out = newFolder();
  // A limit of 200 kB on a file's size fails writes just as a full disk does.
  const command = [
    process.execPath,
    'dist/cli.js',
    'run',
    victim(),
    sentinelScene({ id: 'small' }),
    '--out',
    out,
    '--json',
  ];
  const { stdout } = spawnSync('bash', ['-c', 'ulimit -f 200 && exec "$@"', 'bash', ...command], { encoding: 'utf8' });
  expect(jsonLines(stdout)).toMatchObject([{ error: expect.stringMatching(/^DiskFullError: /) }, { status: 'done' }]);
  expect(filesIn(out).filter((file) => /items.victim|scratch/.test(file))).toEqual([]);
  expect(await browse(out)).toHaveLength(1);
});
