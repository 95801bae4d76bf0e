// npm run bench:cost. Measures the cost model's profile again, saves it, and prints what the model makes of it.

import { writeFileSync } from 'node:fs';
import { sum } from '@verdigrid/core/arrays';
import { WORKING_MB } from '@verdigrid/service/sizing';
import { startCloud } from '../infra/local/cloud.ts';
import type { Call } from '../infra/local/gateway.ts';
import { dollars, table } from '../packages/cli/src/terminal.ts';
import { estimateScene } from '../packages/service/src/cost-model.ts';
import { FOLDER, python } from './processes.ts';
import { profileScene } from './scene-profile.ts';

/** Full scenes in a year: tiles or frames, times their passes. docs/performance.md gives the assumptions. */
const SCALES = {
  Ukraine: { sentinel: 103 * 73 * 1.5, landsat: 50 * 46 },
  "The world's land": { sentinel: 13_500 * 73 * 1.3, landsat: 1500 * 365 },
};
const CLEAR_SHARE = 0.45;

await python('make_scenes.py', FOLDER);
const calls: Call[] = [];
const onCall = (call: Call): undefined => void calls.push(call);
const cloud = await startCloud({ config: 'examples/local/verdigrid.json', timeScale: 1, onCall });
Object.assign(process.env, cloud.environment);
const profiles = {
  'sentinel-2': await profileScene(cloud, calls, 'sentinel-2'),
  landsat: await profileScene(cloud, calls, 'landsat'),
};
await cloud.close();
writeFileSync('packages/service/src/cost-profile.json', `${JSON.stringify(profiles, null, 2)}\n`);

const bySize = Object.entries(profiles).flatMap(([name, profile]) =>
  [1024, 1769, 3538, 7076].map((memoryMb) => {
    const { seconds, processing, storageMonthly } = estimateScene(profile, memoryMb);
    return [name, String(memoryMb), seconds.toFixed(0), `$${processing.toFixed(4)}`, dollars(storageMonthly)];
  }),
);
const byScale = Object.entries(SCALES).map(([name, { sentinel, landsat }]) => {
  const total = (key: 'processing' | 'storageMonthly' | 'gigabytes' | 'seconds'): number =>
    sum([
      sentinel * estimateScene(profiles['sentinel-2'], WORKING_MB, CLEAR_SHARE)[key],
      landsat * estimateScene(profiles.landsat, WORKING_MB, CLEAR_SHARE)[key],
    ]);
  // The archive grows evenly, so over its first year it is half full on average.
  const storage = [dollars(6 * total('storageMonthly')), dollars(total('storageMonthly'))];
  const atOnce = (total('seconds') / (365 * 86_400)).toFixed(2);
  return [
    name,
    String(Math.round(sentinel + landsat)),
    atOnce,
    dollars(total('processing')),
    (total('gigabytes') / 1000).toFixed(1),
    ...storage,
  ];
});
console.log(table([['SCENE', 'STRIP MB', 'SECONDS', 'PROCESSING', 'A MONTH STORED'], ...bySize]), '\n');
console.log(
  table([['A YEAR OF', 'SCENES', 'AT ONCE', 'PROCESSING', 'TB', 'STORAGE, FIRST YEAR', 'THEN EACH MONTH'], ...byScale]),
);
