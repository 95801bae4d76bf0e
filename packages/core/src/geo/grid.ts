// Pixel (0, 0) has its outer corner at the grid's origin, and its centre half a pixel in.

export interface Grid {
  readonly width: number;
  readonly height: number;
  readonly originX: number;
  readonly originY: number;
  readonly pixelWidth: number;
  /** Negative when north is up. */
  readonly pixelHeight: number;
}

/** A rectangle of pixels, or of blocks. It includes `left` and `top`, and excludes `right` and `bottom`. */
export interface Rect {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export type Bounds = readonly [minX: number, minY: number, maxX: number, maxY: number];

/** How far, in pixels, rounding in the georeferencing may move a point. */
export const PIXEL_TOLERANCE = 1e-6;

export function isEmpty({ left, top, right, bottom }: Rect): boolean {
  return right <= left || bottom <= top;
}

export function pixelCount(rect: Rect): number {
  return isEmpty(rect) ? 0 : (rect.right - rect.left) * (rect.bottom - rect.top);
}

export function intersect(a: Rect, b: Rect): Rect {
  return {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
}

export function enclose(a: Rect, b: Rect): Rect {
  return {
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  };
}

export function fullRect({ width, height }: { width: number; height: number }): Rect {
  return { left: 0, top: 0, right: width, bottom: height };
}

/** From map units to column and row, with their fractions. */
export function mapToPixel(grid: Grid, [x, y]: readonly [number, number]): [number, number] {
  return [(x - grid.originX) / grid.pixelWidth, (y - grid.originY) / grid.pixelHeight];
}

export function gridBounds(grid: Grid): Bounds {
  const farX = grid.originX + grid.width * grid.pixelWidth;
  const farY = grid.originY + grid.height * grid.pixelHeight;
  return [
    Math.min(grid.originX, farX),
    Math.min(grid.originY, farY),
    Math.max(grid.originX, farX),
    Math.max(grid.originY, farY),
  ];
}

function pixelsSpanning(grid: Grid, [minX, minY, maxX, maxY]: Bounds): Rect {
  const columns = [minX, maxX].map((x) => (x - grid.originX) / grid.pixelWidth);
  const rows = [minY, maxY].map((y) => (y - grid.originY) / grid.pixelHeight);
  return {
    left: Math.floor(Math.min(...columns) + PIXEL_TOLERANCE),
    top: Math.floor(Math.min(...rows) + PIXEL_TOLERANCE),
    right: Math.ceil(Math.max(...columns) - PIXEL_TOLERANCE),
    bottom: Math.ceil(Math.max(...rows) - PIXEL_TOLERANCE),
  };
}

/** The grid's pixels that `bounds` touches. */
export function pixelsWithin(grid: Grid, bounds: Bounds): Rect {
  return intersect(fullRect(grid), pixelsSpanning(grid, bounds));
}

export function crop(grid: Grid, { left, top, right, bottom }: Rect): Grid {
  return {
    ...grid,
    width: right - left,
    height: bottom - top,
    originX: grid.originX + left * grid.pixelWidth,
    originY: grid.originY + top * grid.pixelHeight,
  };
}

/** Cells of `factor` × `factor` pixels from the grid's origin. The last ones may reach past its edge. */
export function coarsenGrid(grid: Grid, factor: number): Grid {
  const [width, height] = [Math.ceil(grid.width / factor), Math.ceil(grid.height / factor)];
  return { ...grid, width, height, pixelWidth: grid.pixelWidth * factor, pixelHeight: grid.pixelHeight * factor };
}

export function pixelArea(grid: Grid): number {
  return Math.abs(grid.pixelWidth * grid.pixelHeight);
}

export function isSameGrid(a: Grid, b: Grid): boolean {
  const fields = ['width', 'height', 'originX', 'originY', 'pixelWidth', 'pixelHeight'] as const;
  return fields.every((field) => a[field] === b[field]);
}

/** The first two rows of the affine matrix, as STAC's `proj:transform` has them. */
export function affineTransform(grid: Grid): number[] {
  return [grid.pixelWidth, 0, grid.originX, 0, grid.pixelHeight, grid.originY];
}

/** In degrees. Either box may cross the antimeridian, and boxes that only touch do overlap. */
export function boxesOverlap(a: Bounds, b: Bounds): boolean {
  if (a[1] > b[3] || b[1] > a[3]) return false;
  const crossings = Number(a[0] > a[2]) + Number(b[0] > b[2]);
  if (crossings === 0) return a[0] <= b[2] && b[0] <= a[2];
  return crossings === 2 || a[0] <= b[2] || b[0] <= a[2];
}

/** From STAC's `proj:transform` and `proj:shape`, which has the height first. Rotation is ignored. */
export function gridFromTransform(
  [pixelWidth = 1, , originX = 0, , pixelHeight = 1, originY = 0]: readonly number[],
  [height = 0, width = 0]: readonly number[],
): Grid {
  return { width, height, originX, originY, pixelWidth, pixelHeight };
}

/** The least part of a grid's endless lattice that covers `bounds`. */
export function gridOver(lattice: Grid, bounds: Bounds): Grid {
  return crop(lattice, pixelsSpanning(lattice, bounds));
}

export function grow({ left, top, right, bottom }: Rect, margin: number): Rect {
  return { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin };
}

/** Along the equator of WGS 84, rounded. */
export const METRES_PER_DEGREE = 111_320;

/**
 * Told by its numbers: an item has only a code, and hundreds of codes mean degrees.
 * No map of land lies wholly within metres of its origin.
 */
function isInDegrees(grid: Grid): boolean {
  const [west, south, east, north] = gridBounds(grid);
  return Math.max(-west, east) <= 361 && Math.max(-south, north) <= 91;
}

/** Roughly. A grid in degrees is measured along its meridians. */
export function pixelMetres({ grid }: { grid: Grid }): number {
  return Math.sqrt(pixelArea(grid)) * (isInDegrees(grid) ? METRES_PER_DEGREE : 1);
}
