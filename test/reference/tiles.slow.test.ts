import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dataPath, describeWith, python } from '#test/needs.ts';
import { assetPath } from '#test/results.ts';
import { sentinelScene, texture } from '#test/scenes.ts';
import { fill, useSite } from '#test/site.ts';
import { tileAt } from '#test/tile-at.ts';

const NDVI = { products: ['ndvi'] };

/** A pixel's centre that falls on the very edge between two of the source may go either way. */
async function expectSameAsGdal(site, cases) {
  const jobs = cases.map(({ layer, query = '', tile, ids, rescale = [-0.2, 1], overview }) => {
    const cogs = ids.map((id) =>
      assetPath(
        site.results.find((result) => result.id === id),
        'ndvi',
      ),
    );
    return { url: `${site.origin}${layer}/${tile}.png?rescale=${rescale}${query}`, tile, cogs, rescale, overview };
  });
  const reports = await python('compare_tiles.py', jobs);
  for (const [index, { valid, different }] of reports.entries()) {
    expect.soft(valid, jobs[index].url).toBeGreaterThan(100);
    expect.soft(different / valid, jobs[index].url).toBeLessThan(0.005);
  }
}

describeWith(['data', 'gdal'], 'served real scenes', () => {
  const dates = readdirSync(dataPath('s2-slovenia'));
  const site = useSite((out) =>
    fill(
      out,
      dates.map((date) => dataPath('s2-slovenia', date)),
      NDVI,
    ),
  );
  const [south, aug15, aug18, aug10, aug20] = dates;

  test('tiles of one scene and of a mosaic agree with gdalwarp', () =>
    expectSameAsGdal(site, [
      ...[10, 12].map((z) => ({
        layer: `/tiles/sentinel-2-l2a/${aug15}/ndvi`,
        tile: tileAt(15.6, 46.5, z),
        ids: [aug15],
      })),
      { layer: '/mosaic/ndvi', tile: tileAt(15.4, 46, 10), ids: [aug10, south, aug15, aug18, aug20] },
      {
        layer: '/mosaic/ndvi',
        query: '&datetime=2023-08-11/2023-08-18',
        tile: tileAt(16.2, 46.5, 10),
        ids: [aug15, aug18],
      },
    ]));

  test("a point's history agrees with gdallocationinfo", async () => {
    const { observations } = await site.json('/point/ndvi?lon=15.9&lat=46.4');
    const expected = [aug10, aug15, aug18, aug20].map((id) => {
      const path = assetPath(site.results[dates.indexOf(id)], 'ndvi');
      const stored = Number(execFileSync('gdallocationinfo', ['-valonly', '-wgs84', path, '15.9', '46.4']));
      return { item: id, value: stored === -32768 ? null : stored / 10_000 };
    });
    expect(observations).toMatchObject(expected);
    expect(expected.filter(({ value }) => value).length).toBeGreaterThan(1);
  });

  test('GDAL pages through the items, filters them, and reads an asset by range', async () => {
    const request = {
      api: `${site.origin}/stac`,
      bbox: [15.1, 45.2, 15.3, 45.4],
      href: (await site.json(`/stac/search?ids=${aug15}`)).features[0].assets.ndvi.href,
      cog: assetPath(site.results[1], 'ndvi'),
    };
    const { checksums, ...found } = await python('features_client.py', request);
    expect(found).toEqual({ layer: 'sentinel-2-l2a', listed: [aug20, aug18, south, aug15, aug10], within: [south] });
    expect(checksums[0]).toBe(checksums[1]);
  });
});

describeWith(['gdal'], 'served synthetic scenes', () => {
  const scene = (id, day, grid) =>
    sentinelScene({
      id,
      width: 1200,
      metres: 20,
      grid,
      properties: { datetime: `2024-06-${day}T09:00:00Z` },
      bands: { nir: texture(2000, 6000, day), scl: (x, y) => (Math.hypot(x - 500, y - 500) < 150 ? 9 : 4) },
    });
  // The first two meet at 30° E, and the third lies across the antimeridian.
  const grids = {
    west: { epsg: 32635, originX: 695_000, originY: 5_600_000 },
    east: { epsg: 32636, originX: 282_000, originY: 5_598_000 },
    fiji: { epsg: 32760, originX: 808_000, originY: 8_150_000 },
  };
  const site = useSite((out) =>
    fill(
      out,
      Object.entries(grids).map(([id, grid], n) => scene(id, 10 + n, grid)),
      NDVI,
    ),
  );

  test('a mosaic has no seam between UTM zones or at the antimeridian, and reads the overview that fits', () => {
    const both = { layer: '/mosaic/ndvi', ids: ['west', 'east'], rescale: [0, 0.8] };
    // At this latitude a pixel of zoom 12 is 24 m, and the scenes' levels have 20, 40 and 80.
    return expectSameAsGdal(site, [
      { ...both, tile: tileAt(30.01, 50.42, 12) },
      { ...both, tile: tileAt(30.01, 50.42, 11), overview: '0' },
      { ...both, tile: tileAt(30.01, 50.42, 8), overview: '1' },
      ...[179.99, -179.99].map((lon) => ({ ...both, ids: ['fiji'], tile: tileAt(lon, -16.8, 12) })),
    ]);
  });

  test('TileJSON keeps the parameters, and bounds what they select', async () => {
    const { tiles, bounds } = await site.json('/mosaic/ndvi/tilejson.json?datetime=2024-06-10');
    expect(tiles).toEqual([`${site.origin}/mosaic/ndvi/{z}/{x}/{y}.png?datetime=2024-06-10`]);
    expect(bounds).toHaveLength(4);
    expect(bounds).toEqual((await site.json('/stac/search?ids=west')).features[0].bbox);
  });
});
