// npm run bench:cloud. Pushes a country's pass, and ten of them, through the local service.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range, sum } from '@verdigrid/core/arrays';
import { S3Storage } from '@verdigrid/core/storage/s3';
import { HANDLERS } from '@verdigrid/functions/contract';
import { countPublished } from '@verdigrid/stac/catalog/publish';
import { startCloud } from '../infra/local/cloud.ts';
import { announce, uploadScene } from '../infra/local/provider.ts';
import { writeDemoScenes } from '../packages/cli/src/demo/scenes.ts';
import { table } from '../packages/cli/src/terminal.ts';

const TILES_IN_A_PASS = 103;
/** A corner of the synthetic demo scene, 200 pixels across. */
const AREA = [30.42, 49.9, 30.448, 49.918];

let requests = 0;
const cloud = await startCloud({
  config: {
    area: AREA,
    products: ['ndvi', 'ndii'],
    sources: [{ topic: 'arn:aws:sns:us-west-2:000000000000:scenes', topicHasAttributes: true, buckets: ['scenes'] }],
    service: { concurrency: 4 },
  },
  timeScale: 1 / 60,
  onCall: ({ caller, action }) => {
    if (HANDLERS.some((name) => name === caller) && action !== 'sqs:ReceiveMessage') requests++;
    return undefined;
  },
});
Object.assign(process.env, cloud.environment);
const catalog = new S3Storage(cloud.template.output('Catalog').slice('s3://'.length));
const folder = mkdtempSync(join(tmpdir(), 'verdigrid-bench-'));
const [path = ''] = await writeDemoScenes(folder, 1);
const scene = await uploadScene(cloud, path);
rmSync(folder, { recursive: true });

/** All on one day, which is the worst case for the catalog's links. */
async function pushThrough(scenes: number, day: number): Promise<string[]> {
  const published = async (): Promise<number> => sum(Object.values(await countPublished(catalog)));
  const [before, requestsBefore, start] = [await published(), requests, performance.now()];
  for (const n of range(0, scenes)) {
    const properties = { ...scene.properties, datetime: `2024-06-0${day}T09:00:00Z` };
    await announce(cloud, { ...scene, id: `day-${day}-tile-${n}`, properties });
  }
  await cloud.drained();
  const [seconds, made] = [(performance.now() - start) / 1000, requests - requestsBefore];
  if ((await published()) - before !== scenes) throw new Error('Not every scene was published.');
  return [scenes, seconds.toFixed(1), (seconds / scenes).toFixed(3), made, (made / scenes).toFixed(1)].map(String);
}

// The first round only warms the instances.
await pushThrough(TILES_IN_A_PASS, 1);
const rows = [await pushThrough(TILES_IN_A_PASS, 2), await pushThrough(10 * TILES_IN_A_PASS, 3)];
console.log(table([['SCENES', 'SECONDS', 'EACH', 'REQUESTS', 'EACH'], ...rows]));
await cloud.close();
