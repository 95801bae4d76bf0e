import { range } from '../arrays.ts';
import { encodePng } from '../kernels/png.ts';
import type { ProductClass, Range } from './definition.ts';
import { colourAt, parseColour, type RampName } from './ramps.ts';

/** Classes have colours of their own, and a picture's pixels are colours. */
export interface Style {
  ramp: RampName;
  stretch: Range;
  classes?: readonly ProductClass[] | undefined;
  isPicture?: boolean | undefined;
}

/** The palette's first entry is clear, for nodata. */
const SHADES = 255;
const CLEAR = [0, 0, 0, 0];

const palettes = new Map<RampName, number[][]>();

function rampPalette(ramp: RampName): number[][] {
  const shades = (): number[][] => range(0, SHADES).map((shade) => [...colourAt(ramp, shade / (SHADES - 1)), 255]);
  const palette = palettes.get(ramp) ?? [CLEAR, ...shades()];
  palettes.set(ramp, palette);
  return palette;
}

/** What lies past the stretch takes the colour of its end. */
function toShades(values: Float32Array, [low, high]: Range): Uint8Array {
  const shades = new Uint8Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? Number.NaN;
    const position = high > low ? Math.min(1, Math.max(0, (value - low) / (high - low))) : 0.5;
    if (!Number.isNaN(value)) shades[i] = 1 + Math.round(position * (SHADES - 1));
  }
  return shades;
}

/** Values, row by row, as a PNG. NaN is clear. */
export function drawPicture(
  values: Float32Array,
  width: number,
  { ramp, stretch, classes, isPicture }: Style,
): Uint8Array {
  if (isPicture) {
    const opaque = new Uint32Array(values).map((colour) => colour && colour + 0xff00_0000);
    return encodePng({ width, pixels: new Uint8Array(opaque.buffer) });
  }
  if (!classes) return encodePng({ width, pixels: toShades(values, stretch), palette: rampPalette(ramp) });
  const entries = new Map(classes.map(({ value }, index) => [value, index + 1]));
  const pixels = new Uint8Array(values.map((value) => entries.get(value) ?? 0));
  return encodePng({ width, pixels, palette: [CLEAR, ...classes.map(({ colour }) => [...parseColour(colour), 255])] });
}
