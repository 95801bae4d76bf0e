import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readItem } from '@verdigrid/stac/catalog/publish';
import { expect, test } from 'vitest';
import { FOOTPRINT, TOPIC, useCloud } from '#test/cloud.ts';
import { resultsOf, verdigrid } from '#test/command.ts';
import { jsonFile, newFolder } from '#test/folders.ts';
import { BARE, PINE, strips, TRAINING, WHEAT } from '#test/landcover.ts';
import { checksums, runDone } from '#test/results.ts';
import { announce, uploadScene } from '../../infra/local/provider.ts';

const folder = newFolder();
const [classifier, lai, weather] = ['landcover.json', 'lai.json', 'weather.csv'].map((name) => join(folder, name));
const config = jsonFile({
  area: FOOTPRINT.bbox,
  sources: [{ topic: TOPIC, buckets: ['scenes'] }],
  products: ['landcover', 'lai', 'gpp'],
  models: { lai },
  landcover: { model: classifier },
  weather,
});
const cloud = useCloud(async () => {
  writeFileSync(weather, 'date,shortwave,tmin,vpd\n2024-06-12,20,9,900\n');
  await resultsOf(
    'classify',
    strips([BARE, PINE, WHEAT]),
    '--out',
    newFolder(),
    '--training',
    TRAINING,
    '--save',
    classifier,
  );
  await verdigrid([
    'calibrate',
    'examples/field/kyiv-lai.csv',
    '--x',
    'ndvi',
    '--y',
    'lai',
    '--method',
    'log',
    '--out',
    lai,
  ]);
  return config;
});

test("the service applies a config's classifier, model and weather table, to the same bytes as the command", async () => {
  const fields = { id: 'new', collection: 'sentinel-2-l2a', ...FOOTPRINT };
  const scene = strips([PINE, WHEAT, BARE], fields);
  await announce(cloud, await uploadScene(cloud, scene));
  await cloud.drained();
  const { assets } = await readItem(cloud.catalog, fields);
  const deployed = Object.fromEntries(Object.entries(assets).map(([id, asset]) => [id, asset['file:checksum']]));
  expect(Object.keys(deployed).sort()).toEqual(['gpp', 'lai', 'lai-flags', 'landcover', 'thumbnail']);
  expect(deployed).toEqual(checksums(await runDone(scene, { config })));
});
