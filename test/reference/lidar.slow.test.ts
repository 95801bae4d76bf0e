import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { range } from '@verdigrid/core/arrays';
import { Sources } from '@verdigrid/core/storage/sources';
import { createLazPerf } from 'laz-perf';
import { expect, test } from 'vitest';
import { resultsOf } from '#test/command.ts';
import { newFolder } from '#test/folders.ts';
import { lazBytes } from '#test/laz.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { assetPath, readJson } from '#test/results.ts';
import { schemaFaults } from '#test/stac-schemas.ts';
import { random } from '../../packages/cli/src/demo/noise.ts';
import { readChunkTable } from '../../packages/methods/src/lidar/chunk-table.ts';
import { openPointFile } from '../../packages/methods/src/lidar/header.ts';
import { recordBatches } from '../../packages/methods/src/lidar/points.ts';

/** By laz-perf's own reader, which takes the whole file and finds its chunks by itself. */
async function decodeWhole(bytes) {
  const laz = await createLazPerf();
  const [reader, source] = [new laz.LASZip(), laz._malloc(bytes.length)];
  laz.HEAPU8.set(bytes, source);
  reader.open(source, bytes.length);
  const [count, length] = [reader.getCount(), reader.getPointLength()];
  const target = laz._malloc(count * length);
  for (let n = 0; n < count; n++) reader.getPoint(target + n * length);
  return Buffer.from(laz.HEAPU8.subarray(target, target + count * length));
}

describeWith(['data', 'gdal'], 'lidar', () => {
  async function compare(name) {
    const [file, records] = [dataPath('lidar', name), join(newFolder(), 'records')];
    const [result] = await resultsOf('lidar', file, '--out', newFolder());
    expect(schemaFaults(readJson(result.item))).toEqual([]);
    writeFileSync(records, await decodeWhole(readFileSync(file)));
    const products = Object.fromEntries(
      result.products.filter((id) => id !== 'terrain').map((id) => [id, assetPath(result, id)]),
    );
    const compared = await python('canopy.py', { file, records, products });
    expect(Object.values(compared).filter(({ cells }) => cells > 2000)).toHaveLength(17);
    return compared;
  }

  test("on flat ground, every product of every cell is numpy's", async () => {
    for (const [id, { worst }] of Object.entries(await compare('Megaplot.laz'))) expect(worst, id).toBeLessThan(0.0051);
  });

  test('on hills, heights are near those above a triangulation of all the ground', async () => {
    const compared = await compare('Topography.laz');
    expect(compared['point-count'].worst).toBe(0);
    for (const id of ['canopy-height', 'height-mean', 'height-p95']) expect(compared[id].p95, id).toBeLessThan(0.2);
    for (const id of ['lpi', 'canopy-cover']) expect(compared[id].p95, id).toBeLessThan(0.001);
  });

  test('a file of many uneven chunks streams the points that laz-perf reads from it whole', async () => {
    const open = (path) => openPointFile(new Sources(), path);
    const paths = ['Megaplot.laz', 'Topography.laz'].map((name) => dataPath('lidar', name));
    const pieces = [];
    for (const file of await Promise.all(paths.map(open)))
      for (const chunk of await readChunkTable(file))
        pieces.push({ ...chunk, data: await file.read(chunk.offset, chunk.bytes) });
    const chunks = range(0, 48).map((n) => pieces[[1, 3, 3, 0][Math.floor(4 * random(n, 0, 1))]]);
    const path = join(newFolder(), 'many.laz');
    writeFileSync(path, lazBytes(await open(paths[0]), readFileSync(paths[0]), chunks));
    const batches = [];
    for await (const batch of recordBatches(await open(path))) batches.push(Buffer.from(batch));
    expect([batches.length, Buffer.concat(batches).equals(await decodeWhole(readFileSync(path)))]).toEqual([48, true]);
  });
});
