import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadTraining } from '@verdigrid/methods/landcover/training';
import { loadZones } from '@verdigrid/methods/zones/zones';
import { loadConfig } from '@verdigrid/operations/config/load';
import { expect, test } from 'vitest';
import { jsonFile, newFolder } from '#test/folders.ts';
import { plot } from '#test/zones.ts';
import { typedOptions } from '../../packages/cli/src/command.ts';
import { createProgram } from '../../packages/cli/src/program.ts';
import { OPERATIONS } from '../../packages/cli/src/registry.ts';

const geometry = { type: 'Polygon', coordinates: plot(0, 0, 50, 50) };
const collection = (...all) => ({
  type: 'FeatureCollection',
  features: all.map((properties) => ({ type: 'Feature', properties, geometry })),
});
const file = (name, ...all) => jsonFile(collection(...all), `${name}.geojson`);
const named = (zones) => zones.map(({ id, name }) => `${id}: ${name}`);

async function typed(name, ...words) {
  const [command] = (await createProgram(name)).commands;
  command.action(() => {}).parse(words, { from: 'user' });
  return typedOptions(command, await OPERATIONS.get(name).load());
}

test('several files follow one flag or several, and a catalog or a scene after them is none of them', async () => {
  const [east, item] = [file('east, wet', {}), jsonFile({ stac_version: '1.0.0', geometry }, 'item.geojson')];
  const words = ['--product', 'ndvi', '--zones', 'a,b.shp', east, '--zones=c.kml', 'd.gpkg', 'catalog'];
  expect(await typed('zones', ...words)).toMatchObject({
    catalog: 'catalog',
    zones: ['a,b.shp', east, 'c.kml', 'd.gpkg'],
  });
  expect(await typed('run', '--out', 'o', '--aoi', east, east, item)).toMatchObject({
    aoi: [east, east],
    inputs: [item],
  });
});

test('a lone feature with no name takes its file’s, and a lone GeoJSON file keeps the id that catalogs hold', () => {
  expect(named(loadZones([file('east', {}), file('west', { id: null })]))).toEqual(['east: east', 'west: west']);
  expect(named(loadZones(file('east', {})))).toEqual(['1: east']);
  expect(named(loadZones(file('east', { id: 'A7' })))).toEqual(['A7: A7']);
});

test('files that number their features alike are kept apart', () => {
  const zones = loadZones([file('east', { id: 1 }, { id: 2 }), file('west', { id: 1 }), file('west', { id: 1 })]);
  expect(zones.map(({ id }) => id)).toEqual(['east-1', 'east-2', 'west', 'west (2)']);
});

test('zones that are numbered for want of one name say so', () => {
  const notices = [];
  expect(named(loadZones(collection({ name: 'West' }, {}), undefined, (text) => notices.push(text)))).toEqual([
    '1: West',
    '2: 2',
  ]);
  expect(notices).toEqual([expect.stringContaining('--id')]);
});

test('training polygons with no class take their file’s name', () => {
  const { classes } = loadTraining([file('forest', {}, {}), file('water', {})]);
  expect(classes.map(({ title }) => title)).toEqual(['forest', 'water']);
});

test('a config may list files, beside itself', () => {
  const folder = newFolder();
  const files = ['a.geojson', 'b.geojson'];
  for (const name of files) writeFileSync(join(folder, name), JSON.stringify(geometry));
  writeFileSync(
    join(folder, 'config.json'),
    JSON.stringify({ area: files, monitor: { zones: { fields: { file: files } } } }),
  );
  const { settings, config } = loadConfig(join(folder, 'config.json'));
  expect(settings.area).toEqual([geometry.coordinates, geometry.coordinates]);
  expect(config.monitor.zones.fields.file).toEqual(files.map((name) => join(folder, name)));
});
