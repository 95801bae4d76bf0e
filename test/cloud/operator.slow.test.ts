// What the one person who runs a service does with it.

import { range } from '@verdigrid/core/arrays';
import { listAll } from '@verdigrid/core/storage/storage';
import { readItem } from '@verdigrid/stac/catalog/publish';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { FOOTPRINT, listen, TOPIC, useCloud } from '#test/cloud.ts';
import { verdigrid } from '#test/command.ts';
import { jsonFile } from '#test/folders.ts';
import { sentinelScene } from '#test/scenes.ts';
import { serve } from '#test/servers.ts';
import { stacApi } from '#test/stac-api.ts';
import { plot, zonesFile } from '#test/zones.ts';
import { announce, uploadScene } from '../../infra/local/provider.ts';
import { backfill, check, pause, resume, retry, status } from '../../packages/cli/src/library.ts';

const cloud = useCloud(() =>
  jsonFile({
    area: FOOTPRINT.bbox,
    // The check's scene lies outside this area.
    products: ['ndvi'],
    maxCloudCover: 80,
    sources: [{ topic: TOPIC, buckets: ['scenes'] }],
    monitor: { zones: { fields: { file: zonesFile([['Field', plot(0, 0, 80, 80)]]), products: ['ndvi'] } } },
  }),
);
const upload = (id, more) =>
  uploadScene(cloud, sentinelScene({ id, collection: 'sentinel-2-l2a', ...FOOTPRINT, ...more }));
const state = () => status({ catalog: cloud.location });
const eventually = (holds) => vi.waitUntil(holds, { timeout: 60_000, interval: 100 });

afterEach(() => {
  cloud.onCall = undefined;
});

describe('check', () => {
  const traces = async () =>
    (await listAll(cloud.catalog, '')).map(({ key }) => key).filter((key) => !/\/(index|packed)\//.test(key));
  const failure = async (options) => {
    const { passed, steps } = await check({ catalog: cloud.location, ...options });
    cloud.onCall = undefined;
    await cloud.drained();
    expect([passed, await traces(), await state()]).toMatchObject([false, [], { queue: { deadLetters: 0 } }]);
    return steps.find((step) => step.status === 'failed');
  };

  test('passes on a new service, reaches no monitor and no subscriber, and leaves nothing behind', async () => {
    const announced = await listen(cloud);
    const { code, stdout } = await verdigrid(['check', cloud.location]);
    expect([code, stdout.split('\n').map((line) => line.slice(0, 18).trim().replace(/ +/, ' '))]).toEqual([
      0,
      [
        'passed service',
        'warning quota',
        'passed inbox',
        'passed scene',
        'passed item',
        'passed cog',
        'passed tile',
        'passed removal',
        '',
        'The service works.',
        '',
      ],
    ]);
    await cloud.drained();
    expect([await announced(), await traces(), await new CatalogIndex(cloud.catalog, 0).entries()]).toEqual([
      [],
      [],
      [],
    ]);
    expect(cloud.calls.filter(({ caller, action }) => caller === 'monitor' && action !== 'sqs:ReceiveMessage')).toEqual(
      [],
    );
    expect(cloud.logs.filter((line) => line.includes('ScenesPublished'))).toEqual([]);
  });

  test('names a step of the service that fails, with its error', async () => {
    cloud.onCall = ({ caller, method }) =>
      caller === 'assemble' && method === 'PUT' ? { status: 403, code: 'AccessDenied' } : undefined;
    expect(await failure()).toMatchObject({
      step: 'scene',
      text: expect.stringMatching(/failed with AccessDeniedError.*CloudWatch/),
    });
  });

  test('tells a scene that is never taken up', async () => {
    cloud.account.quotas.concurrency = 0;
    cloud.onCall = ({ caller, action }) => {
      if (caller === 'local' && action === 's3:DeleteObject') cloud.account.quotas.concurrency = 10;
    };
    expect(await failure({ wait: 2 })).toMatchObject({
      step: 'scene',
      text: expect.stringContaining('not published in 2 s'),
    });
  });

  test('tells a website that cannot read the bucket', async () => {
    cloud.onCall = ({ caller }) => (caller === 'anonymous' ? { status: 403, code: 'AccessDenied' } : undefined);
    expect(await failure()).toMatchObject({
      step: 'item',
      text: expect.stringContaining('CloudFront may not read the bucket'),
    });
  });

  test('tells a paused service, and exits with 1', async () => {
    await pause({ catalog: cloud.location });
    expect(await verdigrid(['check', cloud.location])).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`verdigrid resume ${cloud.location}\n`),
    });
    expect(await resume({ catalog: cloud.location })).toEqual({ queues: ['scenes', 'backfill', 'monitor'] });
  });

  test('refuses a catalog that has no service', async () => {
    expect(await verdigrid(['check', 's3://scenes'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('has no service'),
    });
  });
});

describe('a backfill', () => {
  const api = stacApi();
  const queuePast = async (ids) => {
    const model = await upload('past');
    api.items = ids.map((id) => ({ ...model, id }));
    const search = {
      api: `${await serve(api.handler)}/v1`,
      collections: ['sentinel-2-l2a'],
      bbox: FOOTPRINT.bbox,
      from: '2024-06-01',
      to: '2024-06-30',
    };
    return backfill({ ...search, out: cloud.location, queue: true });
  };
  beforeAll(() => pause({ catalog: cloud.location, only: 'backfill' }));

  test("waits while it is paused, and today's scenes do not", async () => {
    expect(await queuePast(range(0, 6).map((n) => `past-${n}`))).toEqual({ queued: 6 });
    await announce(cloud, await upload('today'));
    await cloud.drained();
    expect(await state()).toMatchObject({ done: 1, backfillQueue: { waiting: 6, paused: true } });
    expect((await verdigrid(['status', cloud.location])).stdout).toMatch(/^backfill +6 .*PAUSED$/m);
  });

  test("begins no scene while one of today's waits", async () => {
    await pause({ catalog: cloud.location, only: 'scenes' });
    const model = await upload('new');
    for (const n of range(0, 4)) await announce(cloud, { ...model, id: `new-${n}` });
    const start = cloud.calls.length;
    await resume({ catalog: cloud.location, only: 'backfill' });
    const looks = () =>
      cloud.calls
        .slice(start)
        .filter(({ caller, action }) => caller === 'ingest' && action === 'sqs:GetQueueAttributes');
    await eventually(() => looks().length >= 4);
    expect((await state()).done).toBe(1);

    await resume({ catalog: cloud.location });
    await cloud.drained();
    const order = (await new CatalogIndex(cloud.catalog, 0).entries()).toSorted((a, b) =>
      a.updated.localeCompare(b.updated),
    );
    expect(order.map(({ id }) => id.split('-')[0])).toEqual([
      'today',
      ...Array(4).fill('new'),
      ...Array(6).fill('past'),
    ]);
  });

  test('stands still while the monitor is behind', async () => {
    await pause({ catalog: cloud.location, only: 'monitor' });
    const { done } = await state();
    const start = cloud.calls.length;
    await queuePast(range(0, 20).map((n) => `older-${n}`));
    await eventually(async () => (await state()).monitorQueue.waiting > 10);
    const looks = () =>
      cloud.calls
        .slice(start)
        .filter(
          ({ caller, action, resource }) =>
            caller === 'ingest' && action === 'sqs:GetQueueAttributes' && resource.includes('Monitor'),
        ).length;
    const before = looks();
    await eventually(() => looks() > before + 4);
    expect((await state()).done - done).toBeLessThanOrEqual(10 + 2);
    await resume({ catalog: cloud.location });
    await cloud.drained();
    expect((await state()).done - done).toBe(20);
  });

  test('takes the scenes of a large file, past its first hundred', async () => {
    await pause({ catalog: cloud.location, only: 'backfill' });
    const model = await upload('overcast', { properties: { 'eo:cloud_cover': 99 } });
    await cloud.catalog.write('inbox/many.ndjson', [
      Buffer.from(
        range(0, 130)
          .map((n) => JSON.stringify({ ...model, id: `n${n}` }))
          .join('\n'),
      ),
    ]);
    await cloud.drained();
    const { waiting, inFlight } = (await state()).backfillQueue;
    expect(waiting + inFlight).toBe(30);
    await resume({ catalog: cloud.location });
    await cloud.drained();
  });
});

test("a monitor's job that keeps failing is recorded, and retry has it done", async () => {
  cloud.onCall = ({ caller, resource }) =>
    caller === 'monitor' && resource.endsWith('.tif') ? { status: 403, code: 'AccessDenied' } : undefined;
  await announce(cloud, await upload('unmeasured', { properties: { datetime: '2024-08-01T09:00:00Z' } }));
  await cloud.drained();
  const rows = () => cloud.catalog.stat('.verdigrid/zones/fields/ndvi/scenes/2024-08-01.json');
  expect([
    await readItem(cloud.catalog, { collection: 'sentinel-2-l2a', id: 'unmeasured' }),
    await rows(),
    await state(),
  ]).toMatchObject([
    { id: 'unmeasured' },
    undefined,
    {
      monitorQueue: { deadLetters: 1 },
      failures: [{ id: 'zones-unmeasured', state: 'failed', queue: 'monitor', error: expect.stringContaining('403') }],
    },
  ]);

  cloud.onCall = undefined;
  const notices = [];
  const options = { catalog: cloud.location, products: ['evi'], onNotice: (text) => notices.push(text) };
  expect(await retry(options)).toEqual({ queued: 1, deadLetters: 1 });
  expect(notices).toContainEqual(expect.stringContaining('ignores --products.'));
  await cloud.drained();
  expect([await rows(), await state()]).toMatchObject([
    { size: expect.any(Number) },
    { monitorQueue: { deadLetters: 0 }, failures: [] },
  ]);
});

test('someone who may not ask Lambda still gets the status, and is told what it lacks', async () => {
  cloud.onCall = ({ action }) =>
    action.startsWith('lambda:') ? { status: 403, code: 'AccessDeniedException' } : undefined;
  const { code, stdout, stderr } = await verdigrid(['status', cloud.location]);
  expect([code, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/^queued +0/m),
    expect.stringContaining('the queue for scenes alone'),
  ]);
});
