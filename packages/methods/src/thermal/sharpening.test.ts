import { expect, test } from 'vitest';
import { random } from '../../../cli/src/demo/noise.ts';
import { fitSharpening } from './sharpening.ts';

test.each([0, 40, 200])(
  'the slope on ndvi is found beside a lake of %i pixels, and across a gradient',
  async (lake) => {
    const isWater = (x, y) => Math.max(Math.abs(x - 253), Math.abs(y - 247)) < lake / 2;
    const ndvi = (x, y) => (isWater(x, y) ? -0.3 : 0.2 + 0.6 * random(x >> 5, y >> 5, 0));
    const celsius = (x, y) => (isWater(x, y) ? 15 : 45 - 15 * ndvi(x, y)) + x / 100;
    const formulas = [celsius, (x, y) => Math.max(0, ndvi(x, y)), (x, y) => Number(isWater(x, y))];
    const values = formulas.map((of) => Float32Array.from({ length: 512 ** 2 }, (_, i) => of(i % 512, i >> 9)));
    const grid = { width: 512, height: 512, originX: 0, originY: 0, pixelWidth: 10, pixelHeight: -10 };
    const { slopes } = await fitSharpening(
      { grid, tiles: [{ rect: { left: 0, top: 0, right: 512, bottom: 512 }, values }] },
      10,
    );
    expect(slopes[0]).toBeCloseTo(-15, 0);
  },
);
