import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { range } from '@verdigrid/core/arrays';
import { listAll } from '@verdigrid/core/storage/storage';
import { listFailures } from '@verdigrid/stac/catalog/failures';
import { markerKey } from '@verdigrid/stac/catalog/publish';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import { toIndexEntry } from '@verdigrid/stac/index/entries';
import { expect, test } from 'vitest';
import { browse } from '#test/catalogs.ts';
import { FOOTPRINT, listen, TOPIC, useCloud } from '#test/cloud.ts';
import { sentinelScene } from '#test/scenes.ts';
import { announce, uploadScene } from '../../infra/local/provider.ts';
import { random } from '../../packages/cli/src/demo/noise.ts';

const SEED = 7;
const SCENES = 200;

const cloud = useCloud(() => ({
  area: [29, 50, 31, 51],
  products: ['ndvi'],
  sources: [{ topic: TOPIC, topicHasAttributes: true, buckets: ['scenes'] }],
  service: { concurrency: 4 },
}));

/** Every tenth scene has two versions, and one in forty is corrupt or lacks its files. Each version has its own ndvi. */
async function uploadVersions() {
  const upload = (id, nir) =>
    uploadScene(cloud, sentinelScene({ id, collection: 'c', ...FOOTPRINT, bands: { red: 2000, nir } }));
  const [half, zero] = [await upload('half', 4000), await upload('zero', 2000)];
  const path = sentinelScene({ id: 'corrupt', collection: 'c', ...FOOTPRINT });
  writeFileSync(join(dirname(path), 'nir.tif'), 'this is not a TIFF file');
  const corrupt = await uploadScene(cloud, path);
  const absent = { ...half, assets: { ...half.assets, nir: { href: 's3://scenes/absent.tif' } } };

  return range(0, SCENES).flatMap((n) => {
    const version = (files, updated) => {
      const properties = { ...files.properties, datetime: `2024-06-0${1 + (n % 3)}T09:00:00Z`, updated };
      return { ...files, id: `scene-${n}`, properties };
    };
    const latest = version(n % 40 === 1 ? corrupt : n % 100 === 2 ? absent : half, '2024-08-01T00:00:00Z');
    return n % 10 === 0 ? [latest, version(zero, '2024-07-01T00:00:00Z')] : [latest];
  });
}

function injectFaults() {
  const injected = {};
  let draws = 0;
  cloud.onCall = ({ caller, action, method, headers }) => {
    if (caller === 'local' || !(action.startsWith('s3:') || action === 'sns:Publish')) return undefined;
    const isConditional = headers['if-match'] || headers['if-none-match'];
    const faults = [
      ['killed', caller === 'publish' ? 0.004 : 0.0015, () => cloud.functionNamed(caller).kill()],
      ['503', 0.015, () => ({ status: 503, code: 'SlowDown' })],
      ['500 after the work', 0.01, () => 'lose-answer'],
      ['cut off', method === 'GET' ? 0.015 : 0, () => 'cut-body'],
      ['412', isConditional ? 0.08 : 0, () => ({ status: 412, code: 'PreconditionFailed' })],
      ['409', isConditional ? 0.08 : 0, () => ({ status: 409, code: 'ConditionalRequestConflict' })],
    ];
    const [name, , inject] = faults.find(([, chance]) => random(draws++, 0, SEED) < chance) ?? [];
    if (name) injected[name] = (injected[name] ?? 0) + 1;
    return inject?.();
  };
  return injected;
}

test(`${SCENES} scenes under faults each end published once or recorded as failed`, { timeout: 600_000 }, async () => {
  const versions = await uploadVersions();
  const announced = await listen(cloud);
  const poison = ['{"type": "Feature"', '[]', '42', '{"type": "Feature", "id": 7}', 's3://elsewhere/item.json'];
  const messages = [...versions, ...versions.filter((_, n) => random(n, 1, SEED) < 0.25), ...poison]
    .map((message, n) => ({ message, place: random(n, 2, SEED) }))
    // Some duplicates stay side by side, so that they run at the same time.
    .flatMap((entry, n) => (n % 25 === 0 && !poison.includes(entry.message) ? [entry, entry] : [entry]))
    .sort((a, b) => a.place - b.place);

  const injected = injectFaults();
  for (const { message } of messages)
    await (typeof message === 'string' ? announce(cloud, versions[0], message) : announce(cloud, message));
  await cloud.drained();
  cloud.onCall = undefined;
  expect(Object.values(injected).filter((times) => times >= 10)).toHaveLength(6);

  const idsWhere = (holds) =>
    range(0, SCENES)
      .filter(holds)
      .map((n) => `scene-${n}`)
      .sort();
  const failures = await listFailures(cloud.catalog);
  const recorded = (state) =>
    failures
      .filter((failure) => failure.state === state && failure.id.startsWith('scene-'))
      .map(({ id }) => id)
      .sort();
  expect(recorded('invalid')).toEqual(idsWhere((n) => n % 40 === 1));
  expect(recorded('failed')).toEqual(idsWhere((n) => n % 100 === 2));
  expect(failures).toHaveLength(5 + 2 + poison.length);

  const linked = await browse(cloud.catalog);
  const expected = idsWhere((n) => n % 40 !== 1 && n % 100 !== 2);
  const stored = (await listAll(cloud.catalog, 'collections/')).flatMap(
    ({ key }) => /items\/(.*)\/item\.json$/.exec(key)?.[1] ?? [],
  );
  expect([linked.map(({ id }) => id).sort(), stored.sort()]).toEqual([expected, expected]);
  const indexed = await new CatalogIndex(cloud.catalog, 0).entries();
  expect(indexed.toSorted((a, b) => (a.id < b.id ? -1 : 1))).toEqual(
    linked.map(toIndexEntry).sort((a, b) => (a.id < b.id ? -1 : 1)),
  );
  expect(new Set(linked.map(({ assets }) => assets.ndvi.statistics.mean))).toEqual(new Set([5000]));
  expect(await Promise.all(linked.map((item) => cloud.catalog.stat(markerKey(item))))).not.toContain(undefined);
  expect([...new Set((await announced()).map(({ id }) => id))].sort()).toEqual(expected);
  expect(cloud.calls.filter(({ allowed }) => !allowed)).toEqual([]);
});
