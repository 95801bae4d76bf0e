import { type Grid, PIXEL_TOLERANCE, type Rect } from './grid.ts';

export type Resampling = 'nearest' | 'bilinear';

/** Along one axis: the centre of target pixel i lies at `start + i × step`, in source pixels. */
export interface AxisMap {
  readonly start: number;
  readonly step: number;
}

export interface GridMap {
  readonly columns: AxisMap;
  readonly rows: AxisMap;
  readonly resampling: Resampling;
}

/** Interpolation is only for a source that is coarser than its target. */
export function mapGrid(target: Grid, source: Grid, wanted: Resampling): GridMap {
  const axis = (shift: number, targetSize: number, sourceSize: number): AxisMap => {
    return { start: (shift + targetSize / 2) / sourceSize, step: targetSize / sourceSize };
  };
  const columns = axis(target.originX - source.originX, target.pixelWidth, source.pixelWidth);
  const rows = axis(target.originY - source.originY, target.pixelHeight, source.pixelHeight);
  const isCoarser = Math.min(Math.abs(columns.step), Math.abs(rows.step)) < 1 - PIXEL_TOLERANCE;
  return { columns, rows, resampling: isCoarser ? wanted : 'nearest' };
}

/**
 * Where target pixel `index` reads the source. The whole part is the source pixel; for bilinear
 * sampling, the fraction is the weight of the pixel after it. A centre on an edge goes to the later pixel.
 */
export function sourcePosition({ start, step }: AxisMap, index: number, resampling: Resampling): number {
  return start + index * step + PIXEL_TOLERANCE - (resampling === 'bilinear' ? 0.5 : 0);
}

/** The source pixels that a rectangle of the target reads. They may lie partly outside the source. */
export function sourceRect({ columns, rows, resampling }: GridMap, target: Rect): Rect {
  const span = (axis: AxisMap, start: number, end: number): [number, number] => {
    const ends = [start, end - 1].map((index) => Math.floor(sourcePosition(axis, index, resampling)));
    return [Math.min(...ends), Math.max(...ends) + (resampling === 'bilinear' ? 2 : 1)];
  };
  const [left, right] = span(columns, target.left, target.right);
  const [top, bottom] = span(rows, target.top, target.bottom);
  return { left, top, right, bottom };
}
