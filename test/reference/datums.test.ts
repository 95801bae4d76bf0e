import { openProjection } from '@verdigrid/core/geo/crs';
import { geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import { expect, test } from 'vitest';
import { describeWith, python } from '#test/needs.ts';

const PLACES = [
  [5564, [32.1, 49.4]], // UCS-2000
  [6384, [30.5, 50.4]],
  [28406, [33.2, 48]], // Pulkovo 1942
  [2056, [8.68, 47.44]], // CH1903+
  [31254, [11.39, 47.27]], // MGI
  [27700, [-1.5, 53]], // OSGB36
  [28992, [5.4, 52.1]], // Amersfoort
  [2180, [19.9, 50.1]], // ETRS89
];

describeWith(['gdal'], 'national grids', () => {
  test('lie within 3 m of where PROJ puts them', async () => {
    const expected = await python('project.py', PLACES);
    for (const [index, [code, place]] of PLACES.entries()) {
      const [x, y] = (await openProjection(geoKeysOfEpsg(code), '')).toMap(place);
      expect(Math.hypot(x - expected[index][0], y - expected[index][1]), `EPSG:${code}`).toBeLessThan(3);
    }
  });
});
