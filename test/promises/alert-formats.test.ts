// alerts-format-2 is what the monitor stored in a copy of format-1's catalog. Never regenerate it.

import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FolderStorage } from '@verdigrid/core/storage/folder';
import { loadConfig } from '@verdigrid/operations/config/load';
import { followEntries } from '@verdigrid/operations/monitor/follow';
import { loadZoneSets } from '@verdigrid/operations/monitor/rules';
import { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import { expect, test } from 'vitest';
import { runMonitor, storedAlerts } from '#test/alerts.ts';
import { newFolder } from '#test/folders.ts';
import { sentinelScene } from '#test/scenes.ts';
import { fill } from '#test/site.ts';

const [FIRST, SECOND] = ['format-1', 'alerts-format-2'].map((name) => join(import.meta.dirname, name));
const [BARE, GREEN] = [2000, 9000];

function copyCatalog(...samples) {
  const folder = newFolder();
  for (const sample of samples) cpSync(join(sample, 'catalog'), folder, { recursive: true });
  return folder;
}

/** As the service does, which measures only the scene that has come. Gives the alerts that it sends. */
async function land(folder, sample, day, nir) {
  const scene = sentinelScene({ id: day, properties: { datetime: `${day}T09:00:00Z` }, bands: { red: 2000, nir } });
  await fill(folder, [scene], { products: ['ndvi'] });
  const [catalog, sent] = [new FolderStorage(folder), []];
  const sets = loadZoneSets(loadConfig(join(sample, 'config.json')).config.monitor);
  const follower = { catalog, index: new CatalogIndex(catalog, 0), send: async (alert) => sent.push(alert) };
  await followEntries(follower, sets, ({ id }) => id === day);
  return sent;
}

test('an event that is open in format 1 goes on untold, and the next one is told', async () => {
  const folder = copyCatalog(FIRST);
  expect(await land(folder, FIRST, '2024-06-17', BARE)).toEqual([]);
  expect(await land(folder, FIRST, '2024-06-22', GREEN)).toEqual([]);
  expect(await land(folder, FIRST, '2024-06-27', BARE)).toMatchObject([{ start: '2024-06-27' }]);
  expect((await storedAlerts(folder))[0]).toMatchObject({ start: '2024-06-12', end: '2024-06-22' });
});

test('a notice that is waiting in format 1 is sent once, with its id and a link', async () => {
  const folder = copyCatalog(FIRST);
  const seen = { zone: 'field', datetime: '2024-06-12T09:00:00.000Z' };
  const unsent = [{ alert: { id: 'waiting', ...seen, text: 'field: ndvi is below 0.3' } }];
  const state = { formatVersion: 1, zones: [{ ...seen, isOpen: true }], unsent };
  writeFileSync(join(folder, '.verdigrid/alerts/bare-7376cdfd30c6.json'), JSON.stringify(state));
  expect(await land(folder, FIRST, '2024-06-17', BARE)).toMatchObject([
    { id: 'waiting', ...seen, link: expect.stringContaining('date=2024-06-12') },
  ]);
  expect((await runMonitor(folder, join(FIRST, 'config.json'))).sent).toEqual([]);
});

test('the alerts of format 2 are all there, and none is told again', async () => {
  const folder = copyCatalog(FIRST, SECOND);
  const alerts = [
    { rule: 'bare', start: '2024-06-12', end: null, mean: 0.2 },
    { rule: 'green', start: '2024-06-02', end: '2024-06-12', mean: 0.5 },
  ];
  expect(await storedAlerts(folder)).toMatchObject(alerts);
  expect(await land(folder, SECOND, '2024-06-17', BARE)).toEqual([]);
  expect(await storedAlerts(folder)).toMatchObject(alerts);
});
