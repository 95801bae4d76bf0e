import proj4 from 'proj4';
import { describe, expect, test } from 'vitest';
import { at, range } from '../arrays.ts';
import { openProjection } from '../geo/crs.ts';
import type { Point } from '../geo/polygons.ts';
import type { ProductFile } from '../rasters/product-files.ts';
import { geoKeysOfEpsg } from '../tiff/geokeys.ts';
import { meshBetween, sourcePositions } from './between-grids.ts';
import { buildMesh, type ToSource } from './mesh.ts';
import { overviewLevel } from './overview-level.ts';
import { readWarped } from './read-warped.ts';

const SIDE = 2000;
const SOURCE = { width: SIDE, height: SIDE, originX: 700_000, originY: 5_120_000, pixelWidth: 10, pixelHeight: -10 };
/** In the next UTM zone, which turns it by 4°. It reaches past the source's north-west corner. */
const TARGET = { width: 400, height: 300, originX: 234_000, originY: 5_123_000, pixelWidth: 60, pixelHeight: -60 };
const converter = proj4('+proj=utm +zone=33 +datum=WGS84', '+proj=utm +zone=32 +datum=WGS84');

const exact: ToSource = ([column, row]) => {
  const [x, y] = converter.forward<Point>([TARGET.originX + 60 * column, TARGET.originY - 60 * row]);
  return [(x - SOURCE.originX) / 10, (SOURCE.originY - y) / 10];
};

/** Each pixel of each level holds its own row × SIDE + column. */
function numberedFile(fetched: string[] = []): ProductFile {
  const readTile: ProductFile['readTile'] = async (level, column, row) => {
    fetched.push(`${level}/${column}/${row}`);
    return new Float32Array(512 ** 2).map((_, i) => (row * 512 + (i >> 9)) * SIDE + column * 512 + (i % 512));
  };
  return { grid: SOURCE, readTile } as ProductFile;
}

describe('readWarped', () => {
  const rect = { left: 5, top: 9, right: 395, bottom: 290 };
  const mesh = buildMesh([5, 9, 405, 297], 25, 18, exact);

  test.each([0, 1])('reads the pixel of level %i under each exactly projected centre', async (level) => {
    const values = await readWarped(numberedFile(), level, mesh, rect);
    const wrong = [...values].filter((value, i) => {
      const [x, y] = exact([rect.left + (i % 390) + 0.5, rect.top + Math.floor(i / 390) + 0.5]);
      if ([x, y].some((place) => Math.abs(place - Math.round(place)) < 0.001)) return false;
      const isInside = Math.min(x, y) >= 0 && Math.max(x, y) < SIDE;
      return !Object.is(value, isInside ? Math.floor(y / 2 ** level) * SIDE + Math.floor(x / 2 ** level) : Number.NaN);
    });
    expect(values).toHaveLength(390 * 281);
    expect(wrong).toHaveLength(0);
    expect(values.some(Number.isNaN) && values.some(Number.isFinite)).toBe(true);
  });

  test('fetches nothing for pixels that are not wanted', async () => {
    const fetched: string[] = [];
    const values = await readWarped(numberedFile(fetched), 0, mesh, rect, (x, y) => x === 200 && y === 150);
    const [column, row] = exact([200.5, 150.5]).map((place) => Math.floor(place / 512));
    expect(fetched).toEqual([`0/${column}/${row}`]);
    expect(values.filter(Number.isFinite)).toHaveLength(1);
  });
});

test('positions between two grids are within a hundredth of a pixel of the exact projection', async () => {
  const mesh = meshBetween(
    { grid: TARGET, projection: await openProjection(geoKeysOfEpsg(32633), 'target') },
    { grid: SOURCE, projection: await openProjection(geoKeysOfEpsg(32632), 'source') },
  );
  if (!mesh) throw new Error('The grids overlap');
  const positions = sourcePositions(mesh, TARGET, SOURCE, { left: 100, top: 100, right: 260, bottom: 260 });
  for (const row of range(0, 6)) {
    for (const column of range(0, 6)) {
      const [[x, y], [exactX, exactY]] = [
        at(at(positions, row), column),
        exact([100.5 + 32 * column, 100.5 + 32 * row]),
      ];
      expect(Math.max(Math.abs(x - exactX), Math.abs(y - exactY))).toBeLessThan(0.01);
    }
  }
});

test.each([
  [0.5, 0.5, 0],
  [1.99, 1.99, 0],
  [2, 2, 1],
  [9, 5, 2],
  [1000, 1000, 3],
  [Number.NaN, 4, 0],
])('a target pixel of %d × %d source pixels reads level %i of four', (wide, high, level) => {
  const neighbours: Point[] = [
    [1, 0],
    [0, 1],
  ];
  expect(overviewLevel(4, ([x, y]) => [x * wide, y * high], [0, 0], neighbours)).toBe(level);
});
