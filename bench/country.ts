// npm run bench:cloud [dates]. 10,000 small scenes through the local service, under faults and a quota of ten Lambdas.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { knownKeys, unique } from '@verdigrid/core/arrays';
import { S3Storage } from '@verdigrid/core/storage/s3';
import { listFailures } from '@verdigrid/stac/catalog/failures';
import { startCloud } from '../infra/local/cloud.ts';
import { log, table } from '../packages/cli/src/terminal.ts';
import { faultInjector } from './ordeal/faults.ts';
import { readResults } from './ordeal/results.ts';
import { announceAll, ordealConfig, prepareCountry, runCleanly, workOff } from './ordeal/run.ts';

const COUNTRY = { across: 5, down: 4, dates: Number(process.argv[2] ?? 500) };

const tell = (step: string): void => log(`${step} after ${process.uptime().toFixed(0)} s`);

const folder = mkdtempSync(join(tmpdir(), 'verdigrid-bench-'));
const injected: Record<string, number> = {};
let inject: ReturnType<typeof faultInjector> | undefined;
let published = 0;
const cloud = await startCloud({
  config: ordealConfig(folder),
  timeScale: 1 / 4000,
  onCall: (call) => inject?.(call),
  onLog(line) {
    if (line.includes('"Scene done"') && ++published % 250 === 0) tell(`${published} published`);
  },
});
Object.assign(process.env, cloud.environment);
const catalog = new S3Storage(cloud.template.output('Catalog').slice('s3://'.length));
const scenes = await prepareCountry(folder, COUNTRY);

const start = performance.now();
inject = faultInjector(cloud, injected);
await announceAll(cloud, scenes);
const resent = await workOff(cloud, catalog);
inject = undefined;
const seconds = (performance.now() - start) / 1000;
const [ours, failures] = [await readResults(catalog), await listFailures(catalog)];
await cloud.close();
tell('The service is done');
const clean = await readResults(await runCleanly(folder, scenes));
rmSync(folder, { recursive: true });

const compared = (name: string, found: Record<string, unknown>, expected: Record<string, unknown>): string[] => {
  const differing = unique([...Object.keys(found), ...Object.keys(expected)]).filter(
    (key) => !isDeepStrictEqual(found[key], expected[key]),
  );
  for (const key of differing.slice(0, 3))
    log(`${key}: ${JSON.stringify(found[key])} in place of ${JSON.stringify(expected[key])}`);
  if (differing.length > 0) process.exitCode = 1;
  return [name, Object.keys(found).length, Object.keys(expected).length, differing.length].map(String);
};
const recorded = failures.filter(({ id }) => /^(scene|zones|ndvi)-/.test(id)).map(({ id, state }) => [id, state]);
const doomed = scenes
  .filter(({ fate }) => fate === 'invalid' || fate === 'failed')
  .map(({ item, fate }) => [item.id, fate]);
console.log(
  table([
    ['', 'UNDER FAULTS', 'EXPECTED', 'DIFFERING'],
    ...knownKeys(ours).map((part) => compared(part, ours[part], clean[part])),
    compared('failure records', Object.fromEntries(recorded), Object.fromEntries(doomed)),
  ]),
);
console.log({
  seconds: Math.round(seconds),
  throttled: cloud.account.throttled,
  ...injected,
  'jobs sent again': resent,
});
