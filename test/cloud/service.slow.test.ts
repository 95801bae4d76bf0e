import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { S3Storage } from '@verdigrid/core/storage/s3';
import { listAll } from '@verdigrid/core/storage/storage';
import { HANDLERS } from '@verdigrid/functions/contract';
import { listFailures } from '@verdigrid/stac/catalog/failures';
import { readItem } from '@verdigrid/stac/catalog/publish';
import { decode } from 'fast-png';
import { zipSync } from 'fflate';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { expectPainted, useBrowser } from '#test/browser.ts';
import { browse } from '#test/catalogs.ts';
import { FOOTPRINT, listen, TOPIC, unusedGrants, useCloud } from '#test/cloud.ts';
import { verdigrid } from '#test/command.ts';
import { HLS_ID, hlsFiles, landsatFiles, SAFE_ID, safeFiles, tar } from '#test/downloads.ts';
import { filesIn } from '#test/folders.ts';
import { dataPath, describeWith } from '#test/needs.ts';
import { assetPath, checksums, runDone } from '#test/results.ts';
import { sentinelScene, texture } from '#test/scenes.ts';
import { serve, useServer } from '#test/servers.ts';
import { stacApi } from '#test/stac-api.ts';
import { tileAt } from '#test/tile-at.ts';
import { invokeApi } from '../../infra/local/edge.ts';
import { announce, uploadScene } from '../../infra/local/provider.ts';
import { PASSWORD } from '../../infra/local/template.ts';

// The provider's one host: its API, and a path that redirects to wherever its query says.
const api = stacApi();
const origin = await useServer((request, response) => {
  const target = new URL(request.url, 'http://127.0.0.1').searchParams.get('to');
  return target ? response.writeHead(302, { location: target }).end() : api.handler(request, response);
});

const square = (west, south, east, north) => [
  [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ],
];
const config = {
  // Around the synthetic scenes, and around the real one in the Sahara.
  area: { type: 'MultiPolygon', coordinates: [square(29, 50, 31, 51), square(-13, 23, -10, 26)] },
  maxCloudCover: 80,
  sources: [
    {
      topic: TOPIC,
      topicHasAttributes: true,
      collections: ['sentinel-2-l2a'],
      api: `${origin}/v1`,
      buckets: ['scenes'],
    },
    { buckets: ['paid-scenes'], requesterPays: true },
  ],
};
const cloud = useCloud(() => config);

const sceneFields = (id, more) => ({ id, collection: 'sentinel-2-l2a', ...FOOTPRINT, ...more });
const upload = (id, more) => uploadScene(cloud, sentinelScene(sceneFields(id, more)));
const published = (id) => readItem(cloud.catalog, { collection: 'sentinel-2-l2a', id });
const failures = async () =>
  Object.fromEntries((await listFailures(cloud.catalog)).map((failure) => [failure.id, failure]));
const runs = (since) => cloud.calls.slice(since).filter(({ action }) => action === 'states:StartSyncExecution').length;
const command = async (...args) => JSON.parse((await verdigrid([...args, '--json'])).stdout);
const withHrefs = (item, change) => ({
  ...item,
  assets: Object.fromEntries(Object.entries(item.assets).map(([key, { href }]) => [key, { href: change(href) }])),
});

let start;
beforeEach(() => {
  start = cloud.calls.length;
});
afterEach(async () => {
  cloud.onCall = undefined;
  await cloud.catalog.delete((await listFailures(cloud.catalog)).map(({ key }) => key));
});

async function expectSameFiles(path) {
  const item = await uploadScene(cloud, path);
  await announce(cloud, item);
  const local = await runDone(path, { threads: 2 });
  await cloud.drained();
  const { assets } = await published(item.id);
  expect(local.products).toContain('ndvi');
  expect(Object.keys(assets).sort()).toEqual(Object.keys(checksums(local)).sort());
  for (const [key, { href }] of Object.entries(assets)) {
    const { bytes } = await cloud.catalog.read(`collections/sentinel-2-l2a/items/${item.id}/${href.slice(2)}`, {
      limit: Infinity,
    });
    expect(readFileSync(assetPath(local, key)).equals(bytes), key).toBe(true);
  }
}

describeWith(['data'], 'a real scene', () => {
  test("announced on the provider's topic gives the same bytes as the command", () =>
    expectSameFiles(dataPath('s2-sahara/item.json')));
});

test('so does a scene of several strips, large enough for multipart uploads', async () => {
  const size = { width: 4900, height: 4900, grid: { originX: 300_000, originY: 5_610_000 } };
  await expectSameFiles(
    sentinelScene(
      sceneFields('large', { ...size, bands: { red: texture(1001, 9000, 1), nir: texture(1001, 9000, 2) } }),
    ),
  );
  expect(
    cloud.calls.slice(start).filter(({ caller, method }) => caller === 'assemble' && method === 'POST'),
  ).not.toHaveLength(0);
  expect(await listAll(cloud.catalog, '.verdigrid/scratch/')).toEqual([]);
});

test('a published item is announced with absolute hrefs, can be filtered, and is logged by its id', async () => {
  const wanted = {
    collection: ['sentinel-2-l2a'],
    'bbox.ll_lon': [{ numeric: ['>', 30] }],
    valid_share: [{ numeric: ['>', 0.9] }],
  };
  const [matching, other] = [await listen(cloud, wanted), await listen(cloud, { collection: ['landsat-c2-l2'] })];
  await announce(cloud, await upload('announced'));
  await cloud.drained();
  const href = expect.stringMatching(/^s3:\/\/verdigrid-catalog\/collections\/sentinel-2-l2a\/items\/announced\/ndvi-/);
  expect(await matching()).toMatchObject([
    { type: 'Feature', id: 'announced', collection: 'sentinel-2-l2a', assets: { ndvi: { href } } },
  ]);
  expect(await other()).toEqual([]);
  const logs = cloud.logs.map((line) => JSON.parse(line));
  expect(logs).toContainEqual(expect.objectContaining({ message: 'Scene done', sceneId: 'announced' }));
  expect(logs).toContainEqual(expect.objectContaining({ ScenesPublished: 1 }));
});

test('the filter policy keeps border scenes, and the ingest function makes the exact check', async () => {
  const placed = (id, bbox) => upload(id, { bbox, geometry: { type: 'Polygon', coordinates: square(...bbox) } });
  await announce(cloud, await placed('far', [100, 10, 101, 11]));
  await announce(cloud, await upload('other-collection', { collection: 'sentinel-2-l1c' }));
  await announce(cloud, await placed('in-the-box-only', [10, 40, 11, 41]));
  await announce(cloud, await upload('cloudy', { properties: { 'eo:cloud_cover': 81 } }));
  await announce(cloud, await placed('border', [30.1, 50.4, 31.5, 51.5]));
  await cloud.drained();
  expect(cloud.calls.slice(start).filter(({ action }) => action === 'sqs:DeleteMessage')).toHaveLength(3);
  expect([runs(start), (await published('border')).id, await failures()]).toEqual([1, 'border', {}]);
});

test('an item may come in a message, as a URL, or as a file in the inbox', async () => {
  const folder = dirname(sentinelScene(sceneFields('in-the-inbox')));
  for (const file of filesIn(folder).sort((a) => (a === 'item.json' ? 1 : -1)))
    await cloud.catalog.write(`inbox/моє поле+1/${file}`, [readFileSync(join(folder, file))]);
  await cloud.send(JSON.stringify(await upload('in-a-message')));
  for (const id of ['by-url', 'by-href'])
    await new S3Storage('scenes').write(`${id}.json`, [Buffer.from(JSON.stringify(await upload(id)))]);
  await cloud.send('s3://scenes/by-url.json\n');
  await cloud.send('{"href": "s3://scenes/by-href.json"}');
  await cloud.drained();
  const ids = ['in-the-inbox', 'in-a-message', 'by-url', 'by-href'];
  expect([await failures(), await Promise.all(ids.map(async (id) => (await published(id))?.id))]).toEqual([{}, ids]);
});

test('the inbox takes archives, and records one that it cannot unpack until it is sent in another form', async () => {
  const tooLarge = Buffer.from(zipSync({ ...safeFiles(), padding: randomBytes(3e6) }));
  tooLarge.writeUInt32LE(500e6, tooLarge.lastIndexOf('PK\x01\x02') + 24);
  await cloud.catalog.write('inbox/product 1.zip', [tooLarge]);
  await cloud.catalog.write('inbox/order.tar.gz', [gzipSync(tar({ ...hlsFiles(), ...landsatFiles() }))]);
  await cloud.catalog.write('inbox/loose/MTD_MSIL2A.xml', [safeFiles()['MTD_MSIL2A.xml']]);
  await cloud.drained();
  expect(await readItem(cloud.catalog, { collection: 'hls', id: HLS_ID })).toBeDefined();
  const landsat = { collection: 'landsat-c2-l2', id: 'LC08_L2SP_181025_20240612_02_T1' };
  expect(await readItem(cloud.catalog, landsat)).toBeDefined();
  expect(Object.values(await failures())).toMatchObject([
    { state: 'invalid', error: expect.stringMatching(/product 1\.zip: bytes that the service would have to unpack/) },
  ]);

  await cloud.catalog.write('inbox/product 1.zip', [zipSync(safeFiles(), { level: 0 })]);
  await cloud.drained();
  expect([await failures(), (await published(SAFE_ID)).id]).toEqual([{}, SAFE_ID]);
});

test('a file of several items in the inbox gives each a run of its own', async () => {
  const lines = [JSON.stringify(await upload('line-1')), '{"broken', JSON.stringify(await upload('line-3'))];
  await cloud.catalog.write('inbox/scenes.ndjson', [Buffer.from(lines.join('\n'))]);
  await cloud.drained();
  expect([(await published('line-1')).id, (await published('line-3')).id]).toEqual(['line-1', 'line-3']);
  expect(Object.values(await failures())).toMatchObject([
    { state: 'invalid', error: expect.stringContaining('line 2') },
  ]);
});

test('a scene whose numbers cannot be reflectance is recorded with the remedy, and not published', async () => {
  await announce(
    cloud,
    await upload('eight-bits', { bands: { red: { type: 'uint8', value: 18 }, nir: { type: 'uint8', value: 60 } } }),
  );
  await cloud.drained();
  expect(await failures()).toMatchObject({
    'eight-bits': { state: 'invalid', error: expect.stringContaining('sensors.sentinel-2-l2a') },
  });
  expect(await published('eight-bits')).toBeUndefined();
});

test('a scene that is done starts no run, and an older version never replaces a newer one', async () => {
  const version = (time) => upload('versioned', { properties: { 's2:generation_time': time } });
  const [older, newer] = [await version('2024-06-12T12:00:00Z'), await version('2024-07-01T00:00:00Z')];
  for (const item of [newer, newer, older]) {
    await announce(cloud, item);
    await cloud.drained();
  }
  expect([runs(start), (await published('versioned')).properties['verdigrid:source_version']]).toEqual([
    1,
    '2024-07-01T00:00:00.000Z',
  ]);
});

describe('hrefs', () => {
  test('outside the configured sources are refused once, with the cause, and never opened', async () => {
    let visits = 0;
    const stranger = await serve((_, response) => response.end(String(++visits)));
    const path = sentinelScene();
    const item = await upload('template');
    const cases = {
      path: () => join(dirname(path), 'red.tif'),
      'file-url': () => `file://${dirname(path)}/red.tif`,
      'other-bucket': (href) => href.replace('//scenes/', '//scenes-private/'),
      'own-state': () => `${cloud.location}/inbox/../.verdigrid/scratch/a.tif`,
      'other-host': () => `${stranger}/red.tif`,
      redirected: () => `${origin}/red.tif?to=${stranger}/red.tif`,
    };
    for (const [id, change] of Object.entries(cases))
      await cloud.send(JSON.stringify({ ...withHrefs(item, change), id }));
    await cloud.send(JSON.stringify({ href: path, item: { ...withHrefs(item, () => 'red.tif'), id: 'local-base' } }));
    await cloud.drained();

    const refused = {
      state: 'invalid',
      error: expect.stringMatching(/^InvalidInputError: .*(configured source|local)/),
    };
    expect(await failures()).toMatchObject(
      Object.fromEntries([...Object.keys(cases), 'local-base'].map((id) => [id, refused])),
    );
    expect(visits).toBe(0);
    const actions = cloud.calls.slice(start).map(({ action }) => action);
    expect(actions).toContain('sqs:DeleteMessage');
    expect(actions).not.toContain('sqs:ChangeMessageVisibility');
  });

  test('are paid for only in buckets configured for that', async () => {
    const paid = await uploadScene({ sources: [{ buckets: ['paid-scenes'] }] }, sentinelScene(sceneFields('paid')));
    await announce(cloud, paid);
    await cloud.drained();
    const bucketsOf = (calls) => [...new Set(calls.map(({ resource }) => resource.replace(/\/.*/, '')))];
    const reads = cloud.calls.filter(({ caller, action }) => HANDLERS.includes(caller) && action === 's3:GetObject');
    expect(bucketsOf(reads.filter(({ headers }) => headers['x-amz-request-payer']))).toEqual([
      'arn:aws:s3:::paid-scenes',
    ]);
    const unpaid = bucketsOf(reads.filter(({ headers }) => !headers['x-amz-request-payer']));
    expect(unpaid).not.toHaveLength(0);
    expect(unpaid).not.toContain('arn:aws:s3:::paid-scenes');
  });
});

test('what keeps failing reaches the dead-letter queue; status says why, and retry sends it again', async () => {
  cloud.onCall = ({ caller, resource }) =>
    caller === 'plan' && resource.includes('scenes/stuck/') ? { status: 403, code: 'AccessDenied' } : undefined;
  await announce(cloud, await upload('stuck'));
  await cloud.send('not json');
  await cloud.drained();
  expect(runs(start)).toBe(5);
  expect(await command('status', cloud.location)).toMatchObject({
    queue: { waiting: 0, inFlight: 0, deadLetters: 1 },
    failures: expect.arrayContaining([
      expect.objectContaining({
        id: 'stuck',
        state: 'failed',
        error: expect.stringMatching(/^AccessDeniedError: s3:..scenes.stuck.* answered 403/),
      }),
      expect.objectContaining({ state: 'invalid', error: expect.stringContaining('not valid JSON') }),
    ]),
  });
  expect((await verdigrid(['status', cloud.location])).stdout).toMatch(/^failed +1 +1 in the dead-letter queue$/m);

  cloud.onCall = undefined;
  expect(await command('retry', cloud.location)).toEqual({ queued: 1, deadLetters: 1 });
  await cloud.drained();
  expect(await command('retry', cloud.location, '--invalid', '--discard')).toEqual({ discarded: 1 });
  const done = (await browse(cloud.catalog)).length;
  expect(await command('status', cloud.location)).toMatchObject({ done, queue: { deadLetters: 0 }, failures: [] });
  expect(await published('stuck')).toBeDefined();
});

test('the sweep queues only the scenes that were missed, and removes superseded files', async () => {
  const [known, missed] = [
    await upload('known', { properties: { updated: '2024-07-01T00:00:00Z' } }),
    await upload('missed'),
  ];
  const broken = { ...(await upload('broken')), assets: {} };
  const reprocessed = { ...known, properties: { ...known.properties, updated: '2024-08-01T00:00:00Z' } };
  for (const item of [known, reprocessed, broken]) {
    await announce(cloud, item);
    await cloud.drained();
  }
  api.items = [reprocessed, broken, await upload('overcast', { properties: { 'eo:cloud_cover': 99 } }), missed];
  const filesOfKnown = () => listAll(cloud.catalog, 'collections/sentinel-2-l2a/items/known/');
  expect(await filesOfKnown()).toHaveLength(9);

  expect(await cloud.functionNamed('sweep').invoke({ time: '2100-01-08T00:00:00Z' })).toEqual({ queued: 1 });
  await cloud.drained();
  expect(api.searches[0]).toMatchObject({
    collections: ['sentinel-2-l2a'],
    bbox: [-13, 23, 31, 51],
    datetime: '2099-12-02T00:00:00.000Z/2100-01-08T00:00:00.000Z',
  });
  expect([(await published('missed')).id, (await filesOfKnown()).length]).toEqual(['missed', 5]);
});

test('a backfill hands its scenes to the service', async () => {
  api.items = [await upload('past-1'), await upload('past-2'), await upload('past-3')];
  const search = [
    '--api',
    `${origin}/v1`,
    '--collections',
    'sentinel-2-l2a',
    '--bbox',
    '29,50,31,51',
    '--from',
    '2024-06-01',
    '--to',
    '2024-06-30',
  ];
  expect(await command('backfill', ...search, '--out', cloud.location, '--queue')).toEqual({ queued: 3 });
  await cloud.drained();
  expect((await browse(cloud.catalog)).filter(({ id }) => id.startsWith('past-'))).toHaveLength(3);
});

describe('the website', () => {
  const signedIn = (password) => ({ authorization: `Basic ${btoa(`verdigrid:${password}`)}` });
  const get = (path, { headers, ...options } = {}) =>
    fetch(new URL(path, cloud.url), { ...options, headers: { ...signedIn(PASSWORD), ...headers } });

  test('serves the API, files, tiles, histories and the dashboard, from the bundled handler and the bucket', async () => {
    // On a day of its own: the other scenes are copies of one acquisition, which a history counts once.
    await announce(cloud, await upload('shown', { properties: { datetime: '2024-07-02T09:00:00Z' } }));
    await cloud.drained();
    const { features } = await (await get('/stac/search', { method: 'POST', body: '{"ids": ["shown"]}' })).json();
    const [{ assets, bbox }] = features;
    expect(assets.ndvi.href.startsWith(`${cloud.url}/collections/`)).toBe(true);
    const part = await get(assets.ndvi.href, { headers: { range: 'bytes=0-1' } });
    expect([part.status, await part.text(), part.headers.get('access-control-allow-origin')]).toEqual([206, 'II', '*']);

    const [lon, lat] = [(bbox[0] + bbox[2]) / 2, (bbox[1] + bbox[3]) / 2];
    const tile = decode(
      await (await get(`/tiles/sentinel-2-l2a/shown/ndvi/${tileAt(lon, lat, 16)}.png?rescale=0,1`)).bytes(),
    );
    expect(new Set(tile.data)).toEqual(new Set([0, 1 + Math.round(0.5301 * 254)]));
    const { observations } = await (await get(`/point/ndvi?lon=${lon}&lat=${lat}`)).json();
    expect(observations).toContainEqual(expect.objectContaining({ item: 'shown', value: 0.5301 }));
  });

  describeWith(['chromium'], 'in a browser', () => {
    const open = useBrowser();
    test('works with the password', async () => {
      const address = cloud.url.replace('//', `//verdigrid:${PASSWORD}@`);
      await expectPainted(await open(`${address}/#camera=30.1792,50.5177,17`), 'shown', 0.005);
    });
  });

  test('is closed without the password, also at the HTTP API itself, and never gives the working state', async () => {
    const statuses = (paths, options) => Promise.all(paths.map(async (path) => (await get(path, options)).status));
    const paths = ['/', '/stac', '/catalog.json', '/collections/sentinel-2-l2a/collection.json'];
    expect(await statuses(paths)).toEqual([200, 200, 200, 200]);
    expect(await statuses(paths, { headers: signedIn('guess') })).toEqual([401, 401, 401, 401]);
    expect((await fetch(cloud.url)).headers.get('www-authenticate')).toContain('Basic');
    const direct = await invokeApi(
      cloud.functionNamed('http'),
      'GET',
      new URL('https://api.invalid/stac'),
      {},
      Buffer.alloc(0),
    );
    expect(direct.status).toBe(403);

    await cloud.catalog.write('inbox/kept.tif', []);
    expect(await statuses(['/inbox/kept.tif', '/.verdigrid/index/sentinel-2-l2a/2024-06-12.json'])).toEqual([404, 404]);
  });
});

test('in all of the above, each handler made only calls that its policy allows, and used what it was granted', () => {
  expect(cloud.calls.filter(({ allowed }) => !allowed)).toEqual([]);
  for (const name of HANDLERS.filter((other) => other !== 'monitor'))
    expect(unusedGrants(cloud, name), name).toEqual([]);
});
