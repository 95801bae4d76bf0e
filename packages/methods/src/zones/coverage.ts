// The exact share of each pixel that polygons cover. Each edge adds the area to its right, with the sign of its
// direction, as the change from one pixel to the next; a running sum along each row then gives the shares.
import type { Rect } from '@verdigrid/core/geo/grid';
import { type Point, type Polygon, signedArea } from '@verdigrid/core/geo/polygons';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';

/** Of the result's rows: room for a tile, and for the changes just past it. */
export const COVERAGE_STRIDE = TILE_SIZE + 2;

const shares = new Float64Array(COVERAGE_STRIDE * TILE_SIZE);

/** Shares a change between the pixel that `x` lies in and the next, by how much of that pixel lies to its right. */
function addChange(start: number, x: number, change: number): void {
  const index = start + Math.floor(x);
  const past = x - Math.floor(x);
  shares[index] = (shares[index] ?? 0) + change * (1 - past);
  shares[index + 1] = (shares[index + 1] ?? 0) + change * past;
}

/** A piece of an edge within one row, whose signed height is `rise`. All that lies left of column 0 counts as on it. */
function addPiece(start: number, width: number, low: number, high: number, rise: number): void {
  if (low >= width) return;
  if (high <= 0 || high - low < 1e-9) {
    addChange(start, Math.max(0, low), rise);
    return;
  }
  const perColumn = rise / (high - low);
  if (low < 0) addChange(start, 0, -low * perColumn);
  for (let x = Math.max(0, low), end = Math.min(width, high); x < end; ) {
    const next = Math.min(end, Math.floor(x) + 1);
    addChange(start, (x + next) / 2, (next - x) * perColumn);
    x = next;
  }
}

function addEdge(a: Point, b: Point, sign: number, { left, top, right, bottom }: Rect): void {
  const [upper, lower] = a[1] < b[1] ? [a, b] : [b, a];
  const slope = (lower[0] - upper[0]) / (lower[1] - upper[1]);
  const signed = a[1] < b[1] ? sign : -sign;
  for (let y = Math.max(top, upper[1]), end = Math.min(bottom, lower[1]); y < end; ) {
    const next = Math.min(end, Math.floor(y) + 1);
    const from = upper[0] + (y - upper[1]) * slope - left;
    const to = from + (next - y) * slope;
    const start = (Math.floor(y) - top) * COVERAGE_STRIDE;
    addPiece(start, right - left, Math.min(from, to), Math.max(from, to), signed * (next - y));
    y = next;
  }
}

/** For polygons in pixels, and a rectangle of at most a tile. The result lasts until the next call. */
export function pixelCoverage(polygons: readonly Polygon[], rect: Rect): Float64Array {
  const [width, height] = [rect.right - rect.left, rect.bottom - rect.top];
  for (let row = 0; row < height; row++) shares.fill(0, row * COVERAGE_STRIDE, row * COVERAGE_STRIDE + width + 2);
  for (const rings of polygons) {
    for (const [index, ring] of rings.entries()) {
      // Whichever way a ring is wound, an outer one adds and a hole takes away.
      const sign = Math.sign(signedArea(ring)) * (index === 0 ? -1 : 1);
      for (let i = 1; i < ring.length; i++) addEdge(ring[i - 1] as Point, ring[i] as Point, sign, rect);
    }
  }
  for (let row = 0; row < height; row++) {
    for (let i = row * COVERAGE_STRIDE, end = i + width, total = 0; i < end; i++) {
      total += shares[i] ?? 0;
      const share = Math.abs(total);
      // The running sum leaves rounding errors outside the polygons.
      shares[i] = share < 1e-7 ? 0 : Math.min(1, share);
    }
  }
  return shares;
}
