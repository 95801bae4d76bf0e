import { writeFileSync } from 'node:fs';
import { readZoneOutlines } from '@verdigrid/methods/zones/zones';
import { expect, test } from 'vitest';
import { newFolder } from '#test/folders.ts';
import { readJson } from '#test/results.ts';
import { plot, zonesFile } from '#test/zones.ts';
import { readBaseConfig, watchConfigPath, writeWatchConfig } from '../packages/operations/src/watch/watch-config.ts';

const field = plot(0, 0, 100, 100);
const watch = { outlines: readZoneOutlines(zonesFile([['a', field]])), area: [field], asksForWeather: true };
const write = (path, given) => writeWatchConfig(path, readBaseConfig(given, path), watch);

test('what is taken out of the kept config stays out', async () => {
  const path = watchConfigPath(newFolder());
  await write(path);
  const { weather, optionalProducts: _, ...rest } = readJson(path);
  expect(weather).toEqual({ power: true });
  const edited = { ...rest, monitor: { zones: { fields: { file: 'fields.geojson', products: ['ndvi'] } } } };
  writeFileSync(path, JSON.stringify(edited));
  for (const given of [undefined, path]) {
    await write(path, given);
    expect(readJson(path)).toEqual(edited);
  }
});

test('a rule on a collection that is never made is refused before the kept config is replaced', async () => {
  const path = watchConfigPath(newFolder());
  await write(path);
  const kept = readJson(path);
  const dry = { zones: 'fields', product: 'ndvi', below: 0.3, share: 0.5, collection: 'composite-typo' };
  await expect(write(path, { monitor: { alerts: { dry } } })).rejects.toThrow('does not make "composite-typo"');
  expect(readJson(path)).toEqual(kept);
});
