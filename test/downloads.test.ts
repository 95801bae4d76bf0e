import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Sources } from '@verdigrid/core/storage/sources';
import { readInputs } from '@verdigrid/stac/read/inputs';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import {
  HLS_ID,
  hlsFiles,
  LANDSAT_ID,
  landsatFiles,
  SAFE_ID,
  safeFiles,
  saveFiles,
  tar,
  under,
} from '#test/downloads.ts';
import { newFolder } from '#test/folders.ts';
import { firstPixel, readJson, readProduct, runDone } from '#test/results.ts';
import { texture } from '#test/scenes.ts';
import { serveFolder } from '#test/servers.ts';

const NDVI = { products: ['ndvi'] };
const saved = (name, content) => join(saveFiles({ [name]: content }), name);
const item = (id) => Buffer.from(JSON.stringify({ type: 'Feature', id, assets: {} }));

/** The item of each scene, or its fault. */
async function found(...inputs) {
  const items = [];
  for await (const entry of readInputs(new Sources(), inputs))
    items.push(await entry.fetch().then(({ item }) => item, String));
  return items;
}
const ids = async (...inputs) => (await found(...inputs)).map((one) => one.id ?? one);

function editedSafe(edit) {
  const files = safeFiles();
  return saveFiles({ ...files, 'MTD_MSIL2A.xml': edit(String(files['MTD_MSIL2A.xml'])) });
}

describe('a SAFE product', () => {
  const whole = () => under(`${SAFE_ID}.SAFE`, safeFiles());

  test.each([
    ['a folder', () => saveFiles(whole())],
    ['a stored zip with no top folder and no ending', () => saved('$value', zipSync(safeFiles(), { level: 0 }))],
    ['a tar.gz in a deflated zip', () => saved('order.zip', zipSync({ 'a b/c.tgz': gzipSync(tar(whole())) }))],
  ])("in %s is read with each band's own offset, its finest bands and its mask", async (_, make) => {
    const [input, out] = [make(), newFolder()];
    const result = await runDone(input, { ...NDVI, out });
    const { values } = await readProduct(result, 'ndvi');
    expect([result.id, values.length, values[0], values.at(-1)]).toEqual([SAFE_ID, 144, expect.closeTo(0.6, 3), NaN]);
    expect((await runDone(input, { ...NDVI, out })).status).toBe('unchanged');
  });

  test('is made again when its archive is replaced', async () => {
    const [path, out] = [saved('a.zip', zipSync(safeFiles())), newFolder()];
    await runDone(path, { ...NDVI, out });
    writeFileSync(path, zipSync(safeFiles({ red: 2200 })));
    expect(await firstPixel(await runDone(path, { ...NDVI, out }), 'ndvi')).toBeCloseTo(0.4, 3);
  });

  test('states its footprint, times, cloud, angles and grids, and only the bands that are there', async () => {
    const [{ geometry, properties, assets }] = await found(join(saveFiles(safeFiles()), 'MTD_MSIL2A.xml'));
    expect(geometry.coordinates[0][0][1]).toEqual([30.3, 50.6]);
    expect(properties).toMatchObject({
      datetime: '2024-06-12T08:55:59.024Z',
      's2:generation_time': '2024-06-12T11:00:00.000000Z',
      'eo:cloud_cover': 16.7,
      'view:sun_elevation': 61,
      'view:incidence_angle': 4,
      'view:azimuth': expect.closeTo(2),
    });
    expect(Object.keys(assets)).toEqual(['B04', 'B08', 'SCL']);
    expect(assets.B04['eo:center_wavelength']).toBe(0.665);
    expect(assets.SCL).toMatchObject({
      'proj:code': 'EPSG:32636',
      'proj:transform': [20, 0, 300_000, 0, -20, 5_600_000],
    });
  });

  test('of baseline 02.05 has other tags, and no offset', async () => {
    const folder = editedSafe((xml) =>
      xml
        .replace(/<BOA_ADD.*LIST>/, '')
        .replace('05.10', '02.05')
        .replace(/IMAGE_FILE|PRODUCT_URI/g, '$&_2A')
        .replaceAll('BOA_Q', 'L2A_BOA_Q'),
    );
    expect(await firstPixel(await runDone(folder, NDVI), 'ndvi')).toBeCloseTo((3600 - 1700) / (3600 + 1700), 3);
  });

  test.each([
    ['is Sentinel-2 Level-1C', (xml) => xml.replaceAll('Level-2A', 'Level-1C')],
    ['is truncated', (xml) => xml.slice(0, xml.indexOf('<BOA_ADD'))],
    ['BOA_ADD_OFFSET of B08', (xml) => xml.replace('-800', '')],
    ['BOA_QUANTIFICATION_VALUE', (xml) => xml.replace('>10000', '>0')],
    ['none of the bands', (xml) => xml.replaceAll('>GRANULE', '>../GRANULE')],
  ])('is refused: %s', async (message, edit) => {
    expect(await found(editedSafe(edit))).toEqual([expect.stringContaining(message)]);
  });

  test('in a remote zip is read by range, with its token, which is not stored', async () => {
    const zip = zipSync({ ...under('поле #1', safeFiles()), other: Buffer.alloc(2e6) }, { level: 0 });
    const refuseUnsigned = ({ request, response }) =>
      !request.url.endsWith('?t=secret') && response.writeHead(403).end();
    const { origin, requests } = await serveFolder(saveFiles({ 'a.zip': zip }), refuseUnsigned);
    const result = await runDone(`${origin}/a.zip?t=secret`, NDVI);
    expect(await firstPixel(result, 'ndvi')).toBeCloseTo(0.6, 3);
    expect(requests.reduce((sum, { length }) => sum + length, 0)).toBeLessThan(zip.length / 5);
    expect(JSON.stringify(readJson(result.item))).not.toContain('secret');
  });
});

describe('loose files', () => {
  test.each([
    [HLS_ID, hlsFiles, 0.6, '2024-06-12T08:55:59'],
    [HLS_ID.replace('S30', 'L30'), hlsFiles, 0.6, '2024-06-12T08:55:59'],
    [LANDSAT_ID, landsatFiles, 0.647, '2024-06-12T00:00:00'],
  ])('one of %s gives the whole scene', async (id, make, ndvi, time) => {
    const files = make(id);
    const result = await runDone(join(saveFiles(files), Object.keys(files)[0]), NDVI);
    expect([await firstPixel(result, 'ndvi'), result.warnings]).toEqual([expect.closeTo(ndvi, 3), []]);
    expect(readJson(result.item).properties.datetime).toContain(time);
  });

  test('on a server are found by their names', async () => {
    const { origin } = await serveFolder(saveFiles(hlsFiles()));
    const [{ assets }] = await found(`${origin}/${HLS_ID}.B04.tif`);
    expect(Object.keys(assets).sort()).toEqual(['B04', 'B8A', 'Fmask']);
  });

  test('that are all named give each scene once, by its metadata if it has any', async () => {
    const files = { ...hlsFiles(), ...safeFiles() };
    const folder = saveFiles(files);
    const rasters = Object.keys(files).filter((path) => path.endsWith('.tif'));
    expect(await ids(...rasters.map((path) => join(folder, path)))).toEqual([HLS_ID, SAFE_ID]);
  });

  test.each([
    ['field.tif', 'its name gives no single date'],
    ['field_2024-06-12.tif', 'which bands it holds'],
    ['LC08_L1TP_181025_20240612_20240620_02_T1_B4.TIF', "need the scene's MTL"],
    ['T36UUA_20240612T085559_B04.tif', 'Level-1C'],
    ['HLS.S30.T36UUA.2023366T085559.v2.0.B04.tif', 'does not exist'],
  ])('%s is refused with what it lacks', async (name, message) => {
    expect(await found(saved(name, Object.values(hlsFiles())[0]))).toEqual([expect.stringContaining(message)]);
  });
});

describe('a folder', () => {
  test('gives each scene once, and passes over results, hidden folders, loops and other files', async () => {
    const otherGranule = HLS_ID.replace('164', '169');
    const folder = saveFiles({
      ...under(`a/b/${SAFE_ID}.SAFE`, safeFiles()),
      'copy.zip': zipSync(safeFiles()),
      'landsat.tar': tar(landsatFiles()),
      ...under('hls', { ...hlsFiles(), ...hlsFiles(otherGranule), [`${HLS_ID}_stac.json`]: item('remote') }),
      'june/item.json': item('june'),
      'june/old/item.json': item('below an item'),
      '.trash/item.json': item('hidden'),
      'fields.geojson': '{"type": "FeatureCollection", "features": []}',
      'fields.zip': zipSync({ 'fields.shp': Buffer.alloc(9) }),
    });
    symlinkSync(folder, join(folder, 'a/loop'));
    symlinkSync('..', join(folder, 'up'));
    await runDone(join(folder, 'landsat.tar'), { ...NDVI, out: join(folder, 'results') });
    expect(await ids(folder)).toEqual([SAFE_ID, 'june', HLS_ID, otherGranule, LANDSAT_ID]);
  });

  test('reports a download that is cut short, and goes on', async () => {
    const folder = saveFiles({ 'a.zip': zipSync(safeFiles()).subarray(0, 900), ...hlsFiles() });
    expect(await ids(folder)).toEqual([expect.stringMatching(/a\.zip is truncated/), HLS_ID]);
  });
});

test.each([
  ['is an HTML page', '<!DOCTYPE html><html>Log in</html>'],
  ['is an HDF4 file', '\x0e\x03\x13\x01'],
  ['it is empty', ''],
  ['with a Shapefile that holds no scene', zipSync({ 'fields.shp': Buffer.alloc(9) })],
  ['a gzip file that holds no tar', gzipSync(Uint8Array.from({ length: 9000 }, (_, at) => texture(0, 256)(at, 0)))],
])('a refusal says: %s', async (message, content) => {
  expect(await found(saved('scene.zip', content))).toEqual([expect.stringContaining(message)]);
});
