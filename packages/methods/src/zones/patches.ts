// Where in a zone a product was seen, and was past a bound. The zone's box is cut into patches along meridians and
// parallels, so that passes on different grids and tiles can be laid over each other.
import { longitudeNear, unwrapBounds } from '@verdigrid/core/geo/antimeridian';
import type { Rect } from '@verdigrid/core/geo/grid';
import type { Point } from '@verdigrid/core/geo/polygons';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';
import type { Zone } from './zones.ts';

const SIDE = 8;
export const PATCHES = SIDE * SIDE;
/** Shares of a zone are stored as 16-bit multiples of one part in this many. */
const PARTS = 50_000;
/** Of a value. One that differs from a bound only by its rounding is not past it. */
const ROUNDING = 1e-7;

export interface Bound {
  below?: number | undefined;
  above?: number | undefined;
}

/** The valid pixels of a zone in one rectangle of a file. */
export interface ZonePixels {
  tile: Rect;
  rect: Rect;
  toLonLat(pixel: Point): Point;
  length: number;
  /** Of each, row by row in the tile. */
  places: Int32Array;
  values: Float64Array;
  /** Of each pixel, that which counts. */
  shares: Float64Array;
  pixelHectares: number;
}

/** For each patch, row by row, a share of the whole zone. */
export type PatchShares = Float64Array;

export const boundName = ({ below, above }: Bound): string =>
  below === undefined ? `above ${above}` : `below ${below}`;

const onGrid = (position: number): number => Math.min(SIDE - 1e-9, Math.max(1e-9, position));

/** Adds an amount to the patches under a box, by how much of the box lies in each. */
function spread(
  patches: PatchShares,
  amount: number,
  x: number,
  y: number,
  halfWidth: number,
  halfHeight: number,
): void {
  const left = onGrid(x - halfWidth) - 1e-10;
  const right = onGrid(x + halfWidth);
  const top = onGrid(y - halfHeight) - 1e-10;
  const bottom = onGrid(y + halfHeight);
  const density = amount / ((right - left) * (bottom - top));
  for (let row = Math.floor(top); row < bottom; row++) {
    const height = Math.min(bottom, row + 1) - Math.max(top, row);
    for (let column = Math.floor(left); column < right; column++) {
      const width = Math.min(right, column + 1) - Math.max(left, column);
      patches[row * SIDE + column] = (patches[row * SIDE + column] ?? 0) + density * width * height;
    }
  }
}

/** Adds up one zone in one pass. */
export class PatchTally {
  readonly seen: PatchShares = new Float64Array(PATCHES);
  /** For each bound. */
  readonly past: PatchShares[];
  readonly #zone: Zone;
  readonly #bounds: readonly Bound[];

  constructor(zone: Zone, bounds: readonly Bound[]) {
    this.#zone = zone;
    this.#bounds = bounds;
    this.past = bounds.map(() => new Float64Array(PATCHES));
  }

  add(pixels: ZonePixels): void {
    if (pixels.length === 0) return;
    const [west, south, east, north] = unwrapBounds(this.#zone.bbox);
    const toPatch = (pixel: Point): Point => {
      const [lon, lat] = pixels.toLonLat(pixel);
      return [(SIDE * (longitudeNear(lon, west) - west)) / (east - west), (SIDE * (north - lat)) / (north - south)];
    };
    // Within one tile, the projection is as good as linear.
    const { left, top, right, bottom } = pixels.rect;
    const [width, height] = [right - left, bottom - top];
    const [[x0, y0], [x1, y1], [x2, y2]] = [toPatch([left, top]), toPatch([right, top]), toPatch([left, bottom])];
    const [acrossX, acrossY] = [(x1 - x0) / width, (y1 - y0) / width];
    const [downX, downY] = [(x2 - x0) / height, (y2 - y0) / height];
    const [halfWidth, halfHeight] = [Math.hypot(acrossX, downX) / 2, Math.hypot(acrossY, downY) / 2];

    const addOutside = (patches: PatchShares, low: number, high: number): void => {
      for (let i = 0; i < pixels.length; i++) {
        const value = pixels.values[i] ?? 0;
        const margin = Math.abs(value) * ROUNDING;
        if (value + margin >= low && value - margin <= high) continue;
        const place = pixels.places[i] ?? 0;
        const column = (place % TILE_SIZE) + pixels.tile.left - left + 0.5;
        const row = Math.floor(place / TILE_SIZE) + pixels.tile.top - top + 0.5;
        const share = ((pixels.shares[i] ?? 0) * pixels.pixelHectares) / this.#zone.hectares;
        spread(
          patches,
          share,
          x0 + column * acrossX + row * downX,
          y0 + column * acrossY + row * downY,
          halfWidth,
          halfHeight,
        );
      }
    };
    addOutside(this.seen, Infinity, -Infinity);
    for (const [index, patches] of this.past.entries()) {
      const { below = -Infinity, above = Infinity } = this.#bounds[index] ?? {};
      addOutside(patches, below, above);
    }
  }
}

/** As base64 of little-endian integers. It is empty where all are nil. */
export function packPatches(patches: PatchShares): string {
  if (patches.every((share) => share * PARTS < 0.5)) return '';
  const bytes = Buffer.allocUnsafe(2 * PATCHES);
  for (let i = 0; i < PATCHES; i++) bytes.writeUInt16LE(Math.round(Math.min(1, patches[i] ?? 0) * PARTS), 2 * i);
  return bytes.toString('base64');
}

export function unpackPatches(text = ''): PatchShares {
  const patches = new Float64Array(PATCHES);
  const bytes = Buffer.from(text, 'base64');
  for (let i = 0; 2 * i + 1 < bytes.length; i++) patches[i] = bytes.readUInt16LE(2 * i) / PARTS;
  return patches;
}
