import { readdirSync } from 'node:fs';
import { median } from '@verdigrid/core/arrays';
import { rectangle } from '@verdigrid/core/geo/polygons';
import { beforeAll, describe, expect, test } from 'vitest';
import { browse } from '#test/catalogs.ts';
import { resultsOf, zoneRows } from '#test/command.ts';
import { newFolder } from '#test/folders.ts';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { assetPath, readJson, readProduct } from '#test/results.ts';
import { sentinelScene, texture } from '#test/scenes.ts';
import { fill } from '#test/site.ts';
import { schemaFaults } from '#test/stac-schemas.ts';
import { plot, zonesFile } from '#test/zones.ts';

async function catalogOf(name) {
  const folder = newFolder();
  const inputs = readdirSync(dataPath(name)).map((scene) => dataPath(name, scene));
  return { folder, scenes: await fill(folder, inputs, { products: ['ndvi'] }) };
}

const medianOf = async (result, product) => median((await readProduct(result, product)).values.filter(Number.isFinite));
const ndviOf = (result) => assetPath(result, 'ndvi');

describeWith(['data', 'gdal'], 'monitoring', () => {
  describe('two tiles of Slovenia', () => {
    const august = ['--product', 'ndvi', '--from', '2023-08-01', '--to', '2023-08-31'];
    let catalog;
    beforeAll(async () => {
      catalog = await catalogOf('s2-slovenia');
    });
    const filesOn = (day, firstTile) =>
      catalog.scenes
        .filter(({ id }) => id.includes(day))
        .sort((a, b) => Number(b.id.includes(firstTile)) - Number(a.id.includes(firstTile)))
        .map(ndviOf);

    test("composites are numpy's, and the pass that both tiles published counts once", async () => {
      const cases = [];
      for (const method of ['median', 'max', 'mean']) {
        const results = await resultsOf('composite', catalog.folder, ...august, '--method', method);
        expect(results.map(({ id }) => id.slice(0, 10))).toEqual(['MGRS-33TWL', 'MGRS-33TWM']);
        for (const result of results) {
          const passes = ['0810', '0815', '0818', '0820'].map((day) => filesOn(day, result.id.slice(5, 10)));
          cases.push({ method, passes, ours: ndviOf(result), count: assetPath(result, 'ndvi-count') });
        }
      }
      expect(await python('composite.py', cases)).toEqual(
        cases.map(() => ({ differing: 0, miscounted: 0, deepest: 4 })),
      );
    });

    test("the overview is gdalwarp's mosaic of the cells, and all items are valid STAC", async () => {
      const results = await resultsOf(
        'composite',
        catalog.folder,
        ...august,
        '--overview',
        '100',
        '--crs',
        'EPSG:3035',
      );
      const overview = results.pop();
      expect(readJson(overview.item).assets.ndvi['proj:code']).toBe('EPSG:3035');
      const [{ differing, deepest }] = await python('composite.py', [
        { method: 'max', passes: [results.map(ndviOf)], ours: ndviOf(overview) },
      ]);
      expect(deepest).toBe(1);
      expect(differing).toBeLessThan(0.005);
      const items = await browse(catalog.folder);
      expect(items.map(({ id }) => id)).toEqual(
        expect.arrayContaining([...catalog.scenes, ...results, overview].map(({ id }) => id)),
      );
      expect(items.flatMap(schemaFaults)).toEqual([]);
    });

    test("zone statistics are GDAL's, over both tiles, around a hole, and within one pixel", async () => {
      const zones = zonesFile([
        [
          'both tiles',
          [
            [
              [15.5, 45.93],
              [15.58, 46.1],
              [15.53, 46.08],
              [15.5, 45.93],
            ],
          ],
        ],
        ['ring', [rectangle([15.9, 46.3, 15.95, 46.33]), rectangle([15.91, 46.31, 15.93, 46.32])]],
        ['speck', [rectangle([15.7, 46.2, 15.7004, 46.2003])]],
      ]);
      const rows = await zoneRows(
        catalog.folder,
        zones,
        '--product',
        'ndvi',
        '--from',
        '2023-08-15',
        '--to',
        '2023-08-15',
      );
      const expected = await python('zonal.py', { zones, files: filesOn('0815', '33TWM') });
      expect(rows.map(({ zone }) => zone)).toEqual(['both tiles', 'ring', 'speck']);
      expect(expected).toHaveLength(3);
      for (const [index, figures] of expected.entries()) {
        for (const [name, value] of Object.entries(figures))
          expect(Math.abs(rows[index][name] - value), `${index} ${name}`).toBeLessThan(2e-4 * Math.max(0.5, value));
      }
    });
  });

  test('a pass in another UTM zone is warped as gdalwarp does it, and zones count the overlap once', async () => {
    const scene = (id, datetime, grid, seed) =>
      sentinelScene({ id, width: 600, grid, properties: { datetime }, bands: { nir: texture(3000, 6000, seed) } });
    const inZone35 = { epsg: 32635, originX: 728_500, originY: 5_601_500 };
    const folder = newFolder();
    const inputs = [
      scene('S2A_36UUB_20240612_0_L2A', '2024-06-12T09:00:00Z', {}, 1),
      scene('S2A_35UQS_20240612_0_L2A', '2024-06-12T09:00:04Z', inZone35, 2),
      scene('S2A_35UQS_20240615_0_L2A', '2024-06-15T09:10:00Z', inZone35, 3),
    ];
    const [own, twin, later] = (await fill(folder, inputs, { products: ['ndvi'] })).map(ndviOf);
    const june = ['--product', 'ndvi', '--from', '2024-06-01', '--to', '2024-06-30'];
    const [, result] = await resultsOf('composite', folder, ...june, '--method', 'mean');
    const count = assetPath(result, 'ndvi-count');
    const [compared] = await python('composite.py', [
      { method: 'mean', passes: [[own, twin], [later]], ours: ndviOf(result), count },
    ]);
    expect(compared.deepest).toBe(2);
    expect(compared.differing + compared.miscounted).toBeLessThan(0.005);

    const [row] = await zoneRows(folder, zonesFile([['across', plot(1000, 1000, 8000, 4000)]]), ...june);
    expect(row.valid_share).toBeCloseTo(1, 3);
    expect(row.count / (700 * 300)).toBeCloseTo(1, 2);
  });

  test('Swiss wheat peaks between May and mid-June, and ends in July', async () => {
    const [season] = await resultsOf('series', (await catalogOf('s2-wheat-season')).folder, '--analysis', 'phenology');
    const dateOf = async (product) => new Date(Date.UTC(2022, 0, await medianOf(season, product))).toISOString();
    expect(await dateOf('season-peak')).toSatisfy((date) => date >= '2022-05-01' && date <= '2022-06-15');
    expect(await dateOf('season-end')).toMatch(/^2022-07/);
  });

  test('a year of MODIS over Brazil has its season across New Year, and too little for a trend', async () => {
    const { folder } = await catalogOf('modis-ndvi-year');
    const [season] = await resultsOf('series', folder, '--analysis', 'phenology');
    expect(await medianOf(season, 'season-start')).toBeLessThan(365);
    expect(await medianOf(season, 'season-end')).toBeGreaterThan(365);
    expect(await resultsOf('series', folder, '--analysis', 'trend')).toMatchObject([
      { status: 'skipped', reason: 'it needs dates over 1.9 years, and they span 1.0' },
    ]);
  });
});
