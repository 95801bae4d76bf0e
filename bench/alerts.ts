// npm run bench:alerts. A synthetic season of ever more fields, through `monitor` with a rule against neighbours.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { at, range } from '@verdigrid/core/arrays';
import { dayAfter } from '@verdigrid/core/days';
import { rectangle } from '@verdigrid/core/geo/polygons';
import { encodeSourceRaster } from '@verdigrid/core/tiff/write-raster';
import { STAC_VERSION } from '@verdigrid/stac/catalog/documents';
import { random } from '../packages/cli/src/demo/noise.ts';
import { CRS, gridAt } from '../packages/cli/src/demo/place.ts';
import { command, FOLDER, measure, race, type Usage } from './processes.ts';
import { hold, printScores, record } from './scores.ts';

const ROUNDS = Number(process.argv[2] ?? 3);
const DATES = 30;
const CROPS = ['wheat', 'maize', 'barley', 'rapeseed'];
/** Pixels along a field of 1 ha. */
const SIDE = 10;

const GRID = gridAt(10);
const folder = join(FOLDER, 'fields');
const catalog = join(folder, 'catalog');

/** Each crop peaks on its own date, and one field in a hundred loses a quarter from mid-season on. */
function ndvi(column: number, row: number, date: number): number {
  const peak = 12 + 2 * Math.floor(random(column, row, 1) * CROPS.length);
  const loss = random(column, row, 2) < 0.01 && date >= 12 ? 0.75 : 1;
  return loss * (0.2 + 0.65 * Math.exp(-(((date - peak) / 8) ** 2))) + 0.03 * random(column, row, 3 + date);
}

function writeScene(across: number, date: number): string {
  const [id, side] = [dayAfter('2024-03-15', 5 * date), across * SIDE];
  const greenness = (i: number): number => ndvi(Math.floor((i % side) / SIDE), Math.floor(i / side / SIDE), date);
  const bands: Record<string, (i: number) => number> = {
    red: (i) => 3000 - 2000 * greenness(i),
    nir: (i) => 3000 + 2000 * greenness(i),
    blue: () => 1300,
    scl: () => 4,
  };
  mkdirSync(join(folder, id), { recursive: true });
  const assets = Object.entries(bands).map(([name, value]) => {
    const values = new Int32Array(side * side).map((_, i) => value(i));
    const grid = { ...GRID, width: side, height: side };
    const raster = { name, grid, crs: CRS, type: 'uint16', scale: 1, offset: 0, nodata: 0, values } as const;
    writeFileSync(join(folder, id, `${name}.tif`), Buffer.concat(encodeSourceRaster(raster)));
    return [name, { href: `${name}.tif` }];
  });
  const properties = { datetime: `${id}T09:00:00Z`, platform: 'sentinel-2a', 's2:processing_baseline': '05.00' };
  const item = { type: 'Feature', stac_version: STAC_VERSION, id, geometry: null, links: [], properties };
  writeFileSync(join(folder, id, 'item.json'), JSON.stringify({ ...item, assets: Object.fromEntries(assets) }));
  return join(folder, id, 'item.json');
}

function writeConfig(count: number, across: number): string {
  const features = range(0, count).map((id) => {
    const [column, row] = [id % across, Math.floor(id / across)];
    const [left, top] = [GRID.originX + 100 * column, GRID.originY - 100 * row];
    return {
      type: 'Feature',
      properties: { id, crop: at(CROPS, Math.floor(random(column, row, 1) * CROPS.length)) },
      geometry: { type: 'Polygon', coordinates: [rectangle([left + 3, top - 97, left + 97, top - 3])] },
    };
  });
  const crs = { type: 'name', properties: { name: 'EPSG:32636' } };
  writeFileSync(join(folder, 'fields.geojson'), JSON.stringify({ type: 'FeatureCollection', crs, features }));
  const behind = { zones: 'fields', product: 'ndvi', against: 'neighbours', by: 'crop', withinDays: 36_500 };
  const monitor = { zones: { fields: { file: 'fields.geojson' } }, alerts: { behind } };
  writeFileSync(join(folder, 'verdigrid.json'), JSON.stringify({ monitor }));
  return join(folder, 'verdigrid.json');
}

const usages: Usage[] = [];
for (const count of [10_000, 100_000]) {
  const across = Math.ceil(Math.sqrt(count));
  const scenes = range(0, DATES).map((date) => writeScene(across, date));
  await measure({ out: catalog, command: command('run', ...scenes, '--out', catalog, '--products', 'ndvi') });
  const monitor = command('monitor', catalog, '--config', writeConfig(count, across));
  // Each round starts without the zones' rows, so it measures every field on every date before it judges them.
  usages.push(...(await race([{ out: join(catalog, '.verdigrid/zones'), command: monitor }], ROUNDS)));
  record(`${count} fields`, 'verdigrid', at(usages, usages.length - 1));
}
rmSync(folder, { recursive: true });
hold('10,000 fields: seconds', at(usages, 0).wall, '≤', 60);
hold('Ten times the fields: times as long', at(usages, 1).wall / at(usages, 0).wall, '≤', 12);
printScores(ROUNDS);
