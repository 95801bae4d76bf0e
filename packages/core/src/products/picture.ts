import { range } from '../arrays.ts';
import { encodePng } from '../kernels/png.ts';
import type { Range } from './definition.ts';
import { colourAt, type RampName } from './ramps.ts';

/** The palette's first entry is clear, for nodata. */
const SHADES = 255;

const palettes = new Map<RampName, number[][]>();

function paletteOf(ramp: RampName): number[][] {
  const shades = (): number[][] => range(0, SHADES).map((shade) => [...colourAt(ramp, shade / (SHADES - 1)), 255]);
  const palette = palettes.get(ramp) ?? [[0, 0, 0, 0], ...shades()];
  palettes.set(ramp, palette);
  return palette;
}

/** Values, row by row, as a PNG. NaN is clear, and what lies past the stretch takes the colour of its end. */
export function drawPicture(values: Float32Array, width: number, ramp: RampName, [low, high]: Range): Uint8Array {
  const data = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? Number.NaN;
    const position = high > low ? Math.min(1, Math.max(0, (value - low) / (high - low))) : 0.5;
    if (!Number.isNaN(value)) data[i] = 1 + Math.round(position * (SHADES - 1));
  }
  return encodePng({ width, pixels: data, palette: paletteOf(ramp) });
}
