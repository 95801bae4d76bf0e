import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readArea } from '../outlines/read.ts';
import { geographicBounds, splitAtAntimeridian } from './antimeridian.ts';
import { parseBbox } from './area.ts';
import { overlaps } from './footprint.ts';
import { crop, gridBounds, pixelMetres, pixelsWithin } from './grid.ts';
import { closeRing, rectangle } from './polygons.ts';
import { rasterize } from './rasterize.ts';
import { mapGrid, sourcePosition, sourceRect } from './resampling.ts';

const grids = fc.record({
  width: fc.integer({ min: 20, max: 11000 }),
  height: fc.integer({ min: 20, max: 11000 }),
  originX: fc.integer({ min: 299_000, max: 301_000 }),
  originY: fc.integer({ min: -5_001_000, max: -5_000_000 }),
  pixelWidth: fc.constantFrom(10, 20, 60, 0.3, 231.65635826385406),
  pixelHeight: fc.constantFrom(-10, -20, -453.57421875, 30),
});
const rects = fc
  .tuple(fc.nat(9), fc.nat(9), fc.nat(9), fc.nat(9))
  .map(([left, top, wide, high]) => ({ left, top, right: left + wide + 1, bottom: top + high + 1 }));

describe('grids', () => {
  test("a crop's bounds lead back to its pixels", () => {
    fc.assert(
      fc.property(
        grids,
        rects,
        (grid, rect) => void expect(pixelsWithin(grid, gridBounds(crop(grid, rect)))).toEqual(rect),
      ),
    );
  });

  test('a pixel reads the source pixel that holds its centre, and the source rectangle holds that', () => {
    fc.assert(
      fc.property(grids, grids, rects, (target, source, rect) => {
        const map = mapGrid(target, source, 'nearest');
        const under = sourceRect(map, rect);
        for (let row = rect.top; row < rect.bottom; row++) {
          const read = Math.floor(sourcePosition(map.rows, row, 'nearest'));
          const centre = target.originY + (row + 0.5) * target.pixelHeight;
          const readCentre = source.originY + (read + 0.5) * source.pixelHeight;
          expect(Math.abs(centre - readCentre)).toBeLessThanOrEqual(Math.abs(source.pixelHeight) * 0.50001);
          expect(read >= under.top && read < under.bottom).toBe(true);
        }
      }),
    );
  });

  test('rasterizing agrees with a ray cast from each pixel centre', () => {
    const grid = { width: 12, height: 12, originX: 0, originY: 12, pixelWidth: 1, pixelHeight: -1 };
    const coordinate = fc.integer({ min: -20, max: 140 }).map((tenths) => tenths / 10 + Math.sin(tenths) / 37 + 0.003);
    const polygons = fc.array(
      fc.array(fc.array(fc.tuple(coordinate, coordinate), { minLength: 3 }).map(closeRing), { maxLength: 2 }),
      { maxLength: 3 },
    );
    const holds = (rings, x, y) =>
      rings.flatMap((ring) =>
        ring.slice(1).filter(([x1, y1], i) => {
          const [x0, y0] = ring[i];
          return y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0);
        }),
      ).length %
        2 ===
      1;
    fc.assert(
      fc.property(polygons, (area) => {
        const rows = rasterize(area, grid, 0, 12);
        return [...Array(12).keys()].every((row) =>
          [...Array(12).keys()].every((column) => {
            return (
              rows[row].some(([from, to]) => column >= from && column < to) ===
              area.some((rings) => holds(rings, column + 0.5, 11.5 - row))
            );
          }),
        );
      }),
    );
  });
});

describe('the antimeridian', () => {
  test.each([
    [
      'jumps across it',
      [
        [179, -17],
        [-179, -17],
        [-179, -16],
        [179, -16],
        [179, -17],
      ],
    ],
    ['runs past 180', rectangle([179, -17, 181, -16])],
    ['runs past -180', rectangle([-181, -17, -179, -16])],
  ])('splits a footprint that %s', (_, ring) => {
    const parts = splitAtAntimeridian([[ring]]);
    expect(parts).toHaveLength(2);
    expect(geographicBounds(parts)).toEqual([179, -17, -179, -16]);
    expect(overlaps(parts, parseBbox([-179.5, -18, -170, -10], 'bbox'))).toBe(true);
    expect(overlaps(parts, parseBbox([179.5, -18, -179.9, -10], 'bbox'))).toBe(true);
    expect(overlaps(parts, parseBbox([-170, -18, 170, -10], 'bbox'))).toBe(false);
  });

  test('leaves the whole world whole', () => {
    expect(geographicBounds(splitAtAntimeridian([[rectangle([-180, -90, 180, 90])]]))).toEqual([-180, -90, 180, 90]);
  });
});

describe('areas', () => {
  const geometry = { type: 'Polygon', coordinates: [rectangle([30, 50, 31, 51])] };
  const feature = { type: 'Feature', geometry, properties: null };

  test.each([
    geometry,
    feature,
    { type: 'FeatureCollection', features: [feature, { type: 'Feature', geometry: null }] },
    { type: 'GeometryCollection', geometries: [geometry] },
    {
      type: 'MultiPolygon',
      coordinates: [
        [
          [
            [30, 50, 99],
            [31, 50, 99],
            [31, 51, 99],
            [30, 51, 99],
          ],
        ],
      ],
    },
  ])('reads a $type', (geojson) => {
    expect(readArea(geojson, 'area.json')).toEqual([geometry.coordinates]);
  });

  test('a scene inside a hole is outside the area', () => {
    const area = [[rectangle([20, 40, 40, 60]), rectangle([29, 49, 32, 52])]];
    expect(overlaps([geometry.coordinates], area)).toBe(false);
    expect(overlaps([[rectangle([31, 50, 33, 51])]], area)).toBe(true);
  });

  test.each([
    [{ type: 'Polygon', coordinates: [rectangle([300000, 5500000, 310000, 5510000])] }, 'look projected'],
    [{ ...geometry, crs: { properties: { name: 'urn:ogc:def:crs:EPSG::32636' } } }, 'do not fit the system'],
    [{ type: 'Polygon', coordinates: [rectangle([51, -115, 52, -114])] }, 'look swapped'],
    [{ type: 'Feature', geometry: { type: 'Point', coordinates: [30, 50] } }, 'area.json holds no polygon'],
    [{ type: 'FeatureCollection', features: [] }, 'holds no polygon'],
    [
      { type: 'Polygon', coordinates: [new Array(1_000_001).fill([30, 50])] },
      'polygon vertices: 1,000,001 is over the limit',
    ],
  ])('refuses %#', (geojson, message) => {
    expect(() => readArea(geojson, 'area.json')).toThrow(message);
  });

  test.each([[[30, 51, 31, 50]], [[31, 50, 30, 51]], [[30, 50, 31]], [[30, 50, Number.NaN, 51]]])(
    'refuses the box %j',
    (bbox) => {
      expect(() => parseBbox(bbox, 'bbox')).toThrow(/west, ?south, ?east, ?north/);
    },
  );
});

test.each([
  ['degrees', { originX: 8, originY: 47, pixelWidth: 0.0001, pixelHeight: -0.0001 }, 11.132],
  ['metres', { originX: 500_000, originY: 50, pixelWidth: 10, pixelHeight: -10 }, 10],
])('the pixels of a grid in %s are measured in metres, whatever its code', (_, placed, metres) => {
  expect(pixelMetres({ grid: { width: 10, height: 10, ...placed } })).toBeCloseTo(metres, 6);
});
