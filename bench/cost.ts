// npm run bench:cost. Measures the cost model's profiles again, saves them, and prints what they make of a year of Ukraine.

import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { at, sum } from '@verdigrid/core/arrays';
import type { Config } from '@verdigrid/operations/config/config';
import { type Item, productIds } from '@verdigrid/stac/catalog/documents';
import { readItem } from '@verdigrid/stac/catalog/publish';
import { pause, resume } from '../packages/cli/src/library.ts';
import type { SceneProfile, StepProfile } from '../packages/service/src/cost-model.ts';
import { DATA, makeScenes } from './processes.ts';
import { printCosts } from './service/cost-tables.ts';
import {
  arrive,
  defaultsConfig,
  exampleConfig,
  fillMonth,
  placePass,
  publishedScene,
  type Sensor,
  uploadFullScene,
} from './service/full-size.ts';
import { type Meter, withMeter } from './service/meter.ts';
import type { Job, Measured } from './service/year.ts';

/** In which the tiles of a pass arrive. Half of the pairs of neighbours come the wrong way round, as in a random order. */
const ARRIVALS = [6, 1, 4, 3, 8, 0, 5, 7, 2];
/**
 * Real pixels compress less well than the synthetic ones. These are the bytes of a real scene of Bolzano at 10 m over
 * the synthetic scene's, for each clear pixel: of ndvi in 16 bits, and the most among three products in bytes.
 */
const REAL_SIZE = { int16: 1.08, uint8: 1.35 };
/** For a scene's default products. */
const MOST_PUTS = 150;

function realMegabytes({ assets, properties }: Item): number {
  const isReal = DATA && !String(properties.platform).startsWith('landsat');
  const bytes = Object.values(assets).map(
    (asset) => Number(asset['file:size']) * (isReal ? 1 : REAL_SIZE[asset.data_type === 'uint8' ? 'uint8' : 'int16']),
  );
  return Math.round(sum(bytes) / 1e6);
}

const toStep = ({ invocations, cpuSeconds, megabytesRead, megabytesWritten }: StepProfile): StepProfile => ({
  invocations,
  cpuSeconds,
  megabytesRead,
  megabytesWritten,
});

/** The second scene is measured, since most meet warm Lambdas. */
async function profileScene(meter: Meter, sensor: Sensor): Promise<SceneProfile> {
  const send = await uploadFullScene(meter, sensor);
  await meter.measure(() => send(`${sensor}-first`));
  const taken = await meter.measure(() => send(sensor));
  const item = await publishedScene(meter, sensor, sensor);
  const cogs = Object.values(item.assets).filter(({ href }) => href.endsWith('.tif'));
  if (taken.assemble.invocations !== cogs.length)
    throw new Error('A step was tried again, and would be counted twice. Run this on a quiet machine.');
  return {
    // A product's flags come with it.
    products: productIds(item).filter((id) => !item.assets[id]?.['verdigrid:belongs_to']).length,
    strip: toStep(taken.strip),
    assemble: toStep(taken.assemble),
    resultMegabytes: realMegabytes(item),
    gets: sum(Object.values(taken).map(({ gets }) => gets)),
    puts: sum(Object.values(taken).map(({ puts }) => puts)),
  };
}

async function profileMonitor(meter: Meter): Promise<Omit<Measured, 'scenes'>> {
  const pass = await placePass(meter, await publishedScene(meter, 'sentinel-2', 'sentinel-2'));
  const { monitor: all } = await meter.measure(async () => {
    for (const place of ARRIVALS) {
      await arrive(meter, at(pass, place));
      await meter.cloud.drained();
    }
  });
  const each = (key: keyof Job): number => all[key] / pass.length;
  const zones = {
    invocations: 1,
    peakMb: all.peakMb,
    cpuSeconds: each('cpuSeconds'),
    megabytesRead: each('megabytesRead'),
    megabytesWritten: each('megabytesWritten'),
    gets: each('gets'),
    puts: each('puts'),
  };
  const job = await fillMonth(meter, pass);
  const { calls, longest, ...composite } = (await meter.measure(() => meter.jobs().send([job]))).monitor;
  const made = await readItem(meter.catalog, {
    collection: 'composite-median-month',
    id: `${job.cell}_${job.period.from}_${job.period.to}`,
  });
  if (!made) throw new Error('The composite was not made.');
  return { zones, composite: { ...composite, resultMegabytes: realMegabytes(made) } };
}

function profile(config: Config): Promise<Measured> {
  return withMeter(config, async (meter) => {
    const monitor = { catalog: meter.catalog.locate(''), only: 'monitor' } as const;
    await pause(monitor);
    const scenes = {
      'sentinel-2': await profileScene(meter, 'sentinel-2'),
      landsat: await profileScene(meter, 'landsat'),
    };
    await resume(monitor);
    await meter.cloud.drained();
    return { scenes, ...(await profileMonitor(meter)) };
  });
}

const CONFIGS: Record<string, Config> = {
  'The example': exampleConfig(),
  'Default products': defaultsConfig(),
};
const [, script = '', only = ''] = process.argv;
if (CONFIGS[only]) {
  console.log(JSON.stringify(await profile(CONFIGS[only])));
  process.exit();
}

await makeScenes();
// Each in a process of its own, since a process keeps to the first cloud that it has used.
const measureApart = (name: string): Measured =>
  JSON.parse(
    execFileSync(process.execPath, [script, name], { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }),
  );
const measured = Object.fromEntries(Object.keys(CONFIGS).map((name) => [name, measureApart(name)]));
const profiles = { full: measured['Default products']?.scenes, compact: measured['The example']?.scenes };
writeFileSync('packages/service/src/cost-profile.json', `${JSON.stringify(profiles, null, 2)}\n`);
printCosts(measured);
if (Object.values(profiles.full ?? {}).some(({ puts }) => puts > MOST_PUTS)) process.exitCode = 1;
