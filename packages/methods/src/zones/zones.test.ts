import { median, sum } from '@verdigrid/core/arrays';
import { clipToBounds, planarArea } from '@verdigrid/core/geo/polygons';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { COVERAGE_STRIDE, pixelCoverage } from './coverage.ts';
import { Distribution } from './distribution.ts';

test("each pixel's share is the area of the triangle clipped to it", () => {
  const coordinate = fc.integer({ min: -30, max: 90 }).map((tenths) => tenths / 10);
  fc.assert(
    fc.property(fc.array(fc.tuple(coordinate, coordinate), { minLength: 3, maxLength: 3 }), (corners) => {
      const triangle = [[[...corners, corners[0]]]];
      const shares = pixelCoverage(triangle, { left: 1, top: 2, right: 6, bottom: 6 });
      for (let y = 2; y < 6; y++) {
        for (let x = 1; x < 6; x++) {
          const clipped = planarArea(clipToBounds(triangle, [x, y, x + 1, y + 1]));
          expect(shares[(y - 2) * COVERAGE_STRIDE + x - 1]).toBeCloseTo(clipped, 6);
        }
      }
    }),
  );
});

test.each([[{ scale: 0.25, offset: 0 }], [undefined]])(
  'a distribution in pieces has the figures of the whole: %j',
  (steps) => {
    const piece = fc.array(
      fc.integer({ min: -400, max: 400 }).map((n) => n / 4),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(fc.array(piece, { minLength: 1, maxLength: 40, size: 'max' }), (pieces) => {
        const found = new Distribution(steps);
        for (const values of pieces)
          found.add(Float64Array.from(values), new Float64Array(values.length).fill(1), values.length, 2);
        const all = pieces.flat();
        const mean = sum(all) / all.length;
        const deviation = Math.sqrt(sum(all.map((value) => (value - mean) ** 2)) / all.length);
        expect([found.mean, found.deviation, found.median(), found.hectaresPast({ below: 5 })]).toEqual(
          [mean, deviation, median(all), 2 * all.filter((value) => value < 5).length].map((value) =>
            expect.closeTo(value, 5),
          ),
        );
      }),
    );
  },
);
