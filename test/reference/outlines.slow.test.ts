import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { rectangle } from '@verdigrid/core/geo/polygons';
import { readArea } from '@verdigrid/core/outlines/read';
import { expect, test } from 'vitest';
import { jsonFile, newFolder } from '#test/folders.ts';
import { describeWith } from '#test/needs.ts';

const METRES_IN_A_DEGREE = 111_320;

describeWith(['gdal'], 'outlines lie where ogr2ogr had them', () => {
  // In metres. For Pulkovo and Krovak, PROJ takes a region's own shift, and we take that of the widest area.
  test.each([
    ['UCS-2000, Gauss-Krüger', 5564, 33, 49, 1],
    ['UCS-2000, degrees', 5561, 33, 49, 1],
    ['UCS-2000, local', 9839, 33.5, 49.5, 1],
    ['Pulkovo 1942', 28406, 33, 49, 2],
    ['Pulkovo 1942, degrees', 4284, 33, 49, 2],
    ['Swiss LV95', 2056, 8.7, 47.4, 1],
    ['Swiss LV03', 21781, 8.7, 47.4, 1],
    ['British National Grid', 27700, -1.5, 52.5, 1],
    ['UTM south', 32736, 33, -20, 1],
    ['ETRS89 UTM', 25832, 9, 50, 1],
    ['European equal-area', 3035, 9, 50, 1],
    ['DHDN', 31467, 9, 50, 1],
    ['Dutch RD', 28992, 5, 52, 1],
    ['Lambert-93', 2154, 2, 47, 1],
    ['Polish CS92', 2180, 20, 52, 1],
    ['Krovak', 5514, 15, 50, 9],
    ['New York, in feet', 2263, -73.5, 40.8, 1],
    ['Web Mercator', 3857, 33, 49, 1],
  ])('%s', (_, epsg, longitude, latitude, tolerance) => {
    const ring = rectangle([longitude, latitude, longitude + 0.01, latitude + 0.01]);
    const source = jsonFile({ type: 'Polygon', coordinates: [ring] });
    for (const name of ['a.shp', 'a.gpkg', 'a.geojson']) {
      const path = join(newFolder(), name);
      execFileSync('ogr2ogr', ['-t_srs', `EPSG:${epsg}`, path, source], {
        env: { ...process.env, PROJ_NETWORK: 'OFF' },
      });
      const [[[[x, y]]]] = readArea(path, 'area');
      const east = (x - longitude) * Math.cos((latitude * Math.PI) / 180);
      expect.soft(Math.hypot(east, y - latitude) * METRES_IN_A_DEGREE, name).toBeLessThan(tolerance);
    }
  });
});
