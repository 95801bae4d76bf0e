import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '@verdigrid/operations/config/load';
import { loadZoneSets } from '@verdigrid/operations/monitor/rules';
import { App, Stack } from 'aws-cdk-lib';
import { expect, test } from 'vitest';
import { jsonFile, newFolder } from '../../test/support/folders.ts';
import { configLayer } from './config-layer.ts';

test('the functions find the same area and zones in their layer, all as GeoJSON', () => {
  const formats = 'test/outlines/synthetic-fields.zip';
  const bowTie = jsonFile(
    {
      type: 'Polygon',
      coordinates: [
        [
          [0, 0],
          [2, 2],
          [2, 0],
          [0, 2],
        ],
      ],
    },
    'tie.geojson',
  );
  const zones = { all: { file: [formats, bowTie] }, lone: { file: bowTie }, named: { file: formats, id: 'name' } };
  const loaded = loadConfig({ area: [formats, bowTie], monitor: { zones } });
  const outdir = newFolder();
  configLayer(new Stack(new App({ outdir })), 'Config', loaded);

  const layer = join(
    outdir,
    readdirSync(outdir).find((name) => name.startsWith('asset.')),
  );
  expect(readdirSync(layer).filter((name) => !name.endsWith('.geojson'))).toEqual(['verdigrid.json']);
  const deployed = loadConfig(join(layer, 'verdigrid.json'));
  expect(deployed.settings.area).toEqual(loaded.settings.area);
  expect(loadZoneSets(deployed.config.monitor)).toEqual(loadZoneSets(loaded.config.monitor));
});
