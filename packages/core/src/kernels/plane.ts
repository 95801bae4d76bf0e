import * as layout from '../../assembly/layout.ts';
import { fullRect, intersect, isEmpty, pixelCount, type Rect } from '../geo/grid.ts';
import { blockRect, blockRowBytes, type ImageFormat, SAMPLE_BYTES, type SampleType } from '../tiff/image.ts';
import { PREDICTOR } from '../tiff/tags.ts';
import { workspace } from './workspace.ts';

/** A rectangle of one band in the workspace, as physical values in floats, with NaN for nodata. */
export interface Plane {
  address: number;
  rect: Rect;
}

/** From stored samples to physical values. */
export interface Calibration {
  scale: number;
  offset: number;
  /** The item's fill value and the file's, which may differ. */
  fill: number[];
  /** Samples outside it are nodata. */
  validRange?: readonly [number, number] | undefined;
  /** Lower values are raised to this. */
  floor?: number | undefined;
  /** The sample that a sparse block stands for, unless that is nodata. */
  sparse?: number | undefined;
}

export const AS_STORED: Calibration = { scale: 1, offset: 0, fill: [] };

const SAMPLE_CODES: Record<SampleType, number> = {
  uint8: layout.SAMPLE_UINT8,
  int8: layout.SAMPLE_INT8,
  uint16: layout.SAMPLE_UINT16,
  int16: layout.SAMPLE_INT16,
  uint32: layout.SAMPLE_UINT32,
  int32: layout.SAMPLE_INT32,
  float32: layout.SAMPLE_FLOAT32,
  float64: layout.SAMPLE_FLOAT64,
};
const FLOAT32_MAX = 3.4028234663852886e38;
/** Rows pass from the inflated block to the plane in batches that stay in the cache. */
const BATCH_BYTES = 32 * 1024;

export function planeRowBytes({ rect }: Plane): number {
  return (rect.right - rect.left) * 4;
}

function addressIn(plane: Plane, column: number, row: number): number {
  return plane.address + (row - plane.rect.top) * planeRowBytes(plane) + (column - plane.rect.left) * 4;
}

/** Whatever lies outside the image is nodata. The rest is undefined until its block is placed. */
export function allocatePlane(rect: Rect, format: ImageFormat): Plane {
  const address = workspace().allocate(pixelCount(rect) * 4);
  if (pixelCount(intersect(rect, fullRect(format))) < pixelCount(rect))
    workspace().floats(address, pixelCount(rect)).fill(Number.NaN);
  return { address, rect };
}

/**
 * The offset is taken out in whole samples first, which is exact. Left until after the scaling, it
 * would cancel most digits of a dark pixel, and ratios of dark pixels would be wrong.
 */
function storeCalibration({ scale, offset, fill, validRange, floor }: Calibration, type: SampleType): number {
  const shift = type.startsWith('float') ? 0 : Math.round(offset / scale);
  const rest = Math.abs(offset - shift * scale) < Math.abs(scale) * 1e-9 ? 0 : offset - shift * scale;
  const [first = Number.NaN, second = Number.NaN] = fill;
  const [least, greatest] = validRange ?? [-FLOAT32_MAX, FLOAT32_MAX];
  return workspace().storeFloats([first, second, least, greatest, shift, scale, rest, floor ?? -Infinity]);
}

/** Undoes the predictor and the byte order in place. `spare` holds one row. */
export function restoreSamples(rows: number, count: number, format: ImageFormat, spare: number): void {
  const { kernels } = workspace();
  const [rowBytes, sampleBytes] = [blockRowBytes(format), SAMPLE_BYTES[format.sampleType]];
  const pixelBytes = sampleBytes * format.samplesPerPixel;
  if (format.predictor === PREDICTOR.floatingPoint) {
    kernels.undoFloatDifferences(rows, count, rowBytes, sampleBytes, pixelBytes, spare);
    return;
  }
  // The differences are between numbers, not bytes, so the byte order is put right first.
  if (!format.littleEndian && sampleBytes > 1) kernels.swapBytes(rows, count * rowBytes, sampleBytes);
  if (format.predictor === PREDICTOR.horizontal)
    kernels.undoDifferences(rows, count, rowBytes, sampleBytes, pixelBytes);
}

export interface BlockSource {
  format: ImageFormat;
  sample: number;
  calibration: Calibration;
}

function fillSparse(plane: Plane, part: Rect, calibration: Calibration): void {
  const space = workspace();
  const value = space.storeFloats([calibration.sparse ?? Number.NaN]);
  const settings = storeCalibration(calibration, 'float32');
  const [columns, rows] = [part.right - part.left, part.bottom - part.top];
  const target = addressIn(plane, part.left, part.top);
  // With steps of nothing, every pixel reads the one value.
  space.kernels.calibrateRows(
    target,
    planeRowBytes(plane),
    value,
    0,
    columns,
    rows,
    layout.SAMPLE_FLOAT32,
    0,
    settings,
  );
}

function convertRows(plane: Plane, part: Rect, origin: Rect, block: number, source: BlockSource): void {
  const space = workspace();
  const { format, sample, calibration } = source;
  const [rowBytes, sampleBytes] = [blockRowBytes(format), SAMPLE_BYTES[format.sampleType]];
  const pixelBytes = sampleBytes * format.samplesPerPixel;
  const batchRows = Math.ceil(BATCH_BYTES / rowBytes);
  const spare = space.allocate(rowBytes);
  const settings = storeCalibration(calibration, format.sampleType);
  const firstSample = (part.left - origin.left) * pixelBytes + sample * sampleBytes;
  const [columns, type] = [part.right - part.left, SAMPLE_CODES[format.sampleType]];

  for (let row = part.top; row < part.bottom; row += batchRows) {
    const rows = Math.min(batchRows, part.bottom - row);
    const batch = block + (row - origin.top) * rowBytes;
    // Unpacking has restored them already.
    if (!format.packedBits) restoreSamples(batch, rows, format, spare);
    const target = addressIn(plane, part.left, row);
    space.kernels.calibrateRows(
      target,
      planeRowBytes(plane),
      batch + firstSample,
      rowBytes,
      columns,
      rows,
      type,
      pixelBytes,
      settings,
    );
  }
}

/** Writes the part of a block that falls in the plane. `decompress` gives its bytes, to be used up, or nothing if it is sparse. */
export function placeBlock(
  plane: Plane,
  source: BlockSource,
  block: number,
  decompress: (isPartlyUsed: boolean) => Uint8Array | undefined,
): void {
  const origin = blockRect(source.format, block);
  const part = intersect(origin, plane.rect);
  if (isEmpty(part)) return;
  workspace().scoped(() => {
    const bytes = decompress(pixelCount(part) < pixelCount(origin));
    if (bytes) convertRows(plane, part, origin, bytes.byteOffset, source);
    else fillSparse(plane, part, source.calibration);
  });
}

/** Both planes cover the same rectangle. */
export function applyMask(plane: Plane, mask: Plane): void {
  const values = workspace().floats(plane.address, pixelCount(plane.rect));
  const kept = workspace().floats(mask.address, values.length);
  for (let i = 0; i < values.length; i++) if (!kept[i]) values[i] = Number.NaN;
}
