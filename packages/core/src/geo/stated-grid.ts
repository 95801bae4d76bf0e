import { InvalidInputError } from '../errors.ts';
import { type Grid, gridFromTransform, PIXEL_TOLERANCE } from './grid.ts';

/** Where an item says that a file lies, in the fields of STAC's projection extension. */
export interface StatedGrid {
  epsg?: number | undefined;
  transform?: readonly number[] | undefined;
  /** The height first. */
  shape?: readonly number[] | undefined;
  bbox?: readonly number[] | undefined;
}

type Size = Pick<Grid, 'width' | 'height'>;

function gridInBox(bbox: readonly number[], { width, height }: Size): Grid {
  // A box may have heights too.
  const [west = 0, south = 0] = bbox;
  const [east = 0, north = 0] = bbox.slice(bbox.length / 2);
  const [pixelWidth, pixelHeight] = [(east - west) / width, (south - north) / height];
  return { width, height, originX: west, originY: north, pixelWidth, pixelHeight };
}

/** The size that a transform is for: as stated, or else as far as a box with the same corner reaches. */
function statedSize({ shape, bbox }: StatedGrid, grid: Grid): Size {
  if (shape) return { width: shape[1] ?? 0, height: shape[0] ?? 0 };
  const box = bbox && gridInBox(bbox, grid);
  if (!box || Math.hypot(box.originX - grid.originX, box.originY - grid.originY) > grid.pixelWidth * PIXEL_TOLERANCE)
    return grid;
  return {
    width: Math.round((grid.width * box.pixelWidth) / grid.pixelWidth),
    height: Math.round((grid.height * box.pixelHeight) / grid.pixelHeight),
  };
}

/** The grid of a file of this size. An item may state one grid for bands whose pixels are whole multiples of its own. */
export function fitStatedGrid(stated: StatedGrid, size: Size, name: string): Grid | undefined {
  const { transform, bbox } = stated;
  if (!transform) return bbox && gridInBox(bbox, size);
  if (transform[1] || transform[3])
    throw new InvalidInputError(
      `${name} is rotated, by its item's proj:transform. Put it on a north-up grid with gdalwarp.`,
    );
  const grid = gridFromTransform(transform, [size.height, size.width]);
  const { width, height } = statedSize(stated, grid);
  const factor = width >= size.width ? Math.round(width / size.width) : 1 / Math.round(size.width / width);
  if (!(Math.abs(width / factor - size.width) < 1 && Math.abs(height / factor - size.height) < 1)) {
    throw new InvalidInputError(
      `${name} has ${size.width} × ${size.height} pixels, but its item's grid has ${width} × ${height}. State the file's own proj:transform and proj:shape on its asset.`,
    );
  }
  return { ...grid, pixelWidth: grid.pixelWidth * factor, pixelHeight: grid.pixelHeight * factor };
}
