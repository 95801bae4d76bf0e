import { splat, total } from './lanes';
import {
  SAMPLING_ABSENT,
  SAMPLING_DIRECT,
  SAMPLING_DOUBLED,
  SAMPLING_NEAREST,
  SAMPLING_WARPED,
  TILE_SIZE,
  WARP_STEP,
} from './layout';

// A sampler says where each row and column of a tile falls in a plane of floats. After its mode
// come four tables of TILE_SIZE words: row addresses, column offsets, and, for bilinear sampling,
// the distance from each row and column towards the next. The last word is the plane's row length.
const TABLE_BYTES: usize = <usize>TILE_SIZE * 4;
const ROWS: usize = 4;
const COLUMNS: usize = ROWS + TABLE_BYTES;
const ROW_WEIGHTS: usize = COLUMNS + TABLE_BYTES;
const COLUMN_WEIGHTS: usize = ROW_WEIGHTS + TABLE_BYTES;
const PLANE_ROW_BYTES: usize = COLUMN_WEIGHTS + TABLE_BYTES;

/** Gives the address of one tile row of an input: inside the plane if it can be used as it is, else `buffer`. */
export function sampleRow(sampler: usize, row: i32, buffer: usize, bytes: usize): usize {
  const mode = load<i32>(sampler);
  if (mode === SAMPLING_ABSENT) return nodataRow();
  if (mode === SAMPLING_WARPED) return warpRow(sampler, row, buffer, bytes);
  const rowEntry = sampler + <usize>row * 4;
  const source = load<usize>(rowEntry, ROWS);
  const first = source + load<usize>(sampler, COLUMNS);

  if (mode === SAMPLING_DIRECT) return first;
  if (mode === SAMPLING_DOUBLED) {
    for (let i: usize = 0; i < bytes; i += 32) {
      const four = v128.load(first + (i >> 1));
      v128.store(buffer + i, i32x4.shuffle(four, four, 0, 0, 1, 1));
      v128.store(buffer + i, i32x4.shuffle(four, four, 2, 2, 3, 3), 16);
    }
  } else if (mode === SAMPLING_NEAREST) {
    for (let i: usize = 0; i < bytes; i += 4) {
      store<u32>(buffer + i, load<u32>(source + load<usize>(sampler + i, COLUMNS)));
    }
  } else {
    interpolateRow(sampler, source, load<f32>(rowEntry, ROW_WEIGHTS), buffer, bytes);
  }
  return buffer;
}

const nodata: usize = memory.data(TILE_SIZE * 4 + 64, 16);

function nodataRow(): usize {
  if (load<u32>(nodata) === 0) for (let i: usize = 0; i < TABLE_BYTES; i += 16) v128.store(nodata + i, splat(NaN));
  return nodata;
}

/**
 * A warped sampler has, after its mode: the plane's address, width and height, and then a square mesh of positions
 * in the plane, each as two floats. Whatever falls outside the plane is nodata.
 */
function warpRow(sampler: usize, row: i32, buffer: usize, bytes: usize): usize {
  const plane = load<usize>(sampler, 4);
  const width = load<u32>(sampler, 8);
  const height = load<u32>(sampler, 12);
  const meshRowBytes = <usize>(TILE_SIZE / WARP_STEP + 1) * 8;
  const down = splat(<f32>(row % WARP_STEP) / <f32>WARP_STEP);
  let node = sampler + 16 + <usize>(row / WARP_STEP) * meshRowBytes;
  for (let i: usize = 0; i < bytes; node += 8) {
    const upper = v128.load(node);
    const ends = f32x4.add(upper, f32x4.mul(f32x4.sub(v128.load(node + meshRowBytes), upper), down));
    const x = f32x4.extract_lane(ends, 0);
    const y = f32x4.extract_lane(ends, 1);
    const dx = (f32x4.extract_lane(ends, 2) - x) / <f32>WARP_STEP;
    const dy = (f32x4.extract_lane(ends, 3) - y) / <f32>WARP_STEP;
    for (let n: f32 = 0; n < <f32>WARP_STEP && i < bytes; n++, i += 4) {
      const column = <u32>(<i32>floor(x + n * dx));
      const line = <u32>(<i32>floor(y + n * dy));
      store<f32>(buffer + i, column < width && line < height ? load<f32>(plane + (line * width + column) * 4) : NaN);
    }
  }
  return buffer;
}

/** Missing neighbours give their weight to the rest. A pixel is nodata only if its nearest neighbour is. */
function interpolateRow(sampler: usize, upper: usize, down: f32, buffer: usize, bytes: usize): void {
  const lower = upper + load<usize>(sampler, PLANE_ROW_BYTES);
  const nearestRow = down < 0.5 ? upper : lower;
  const rowWeights = f32x4(1 - down, 1 - down, down, down);

  for (let i: usize = 0; i < bytes; i += 4) {
    const column = load<usize>(sampler + i, COLUMNS);
    const right = load<f32>(sampler + i, COLUMN_WEIGHTS);
    const corners = v128.load64_lane(lower + column, v128.load64_zero(upper + column), 1);
    const present = f32x4.eq(corners, corners);
    const weights = v128.and(f32x4.mul(rowWeights, f32x4(1 - right, right, 1 - right, right)), present);
    const nearest = load<f32>(nearestRow + column + (right < 0.5 ? 0 : 4));
    const mean = total(f32x4.mul(v128.and(corners, present), weights)) / total(weights);
    // nearest - nearest is 0, or NaN for nodata.
    store<f32>(buffer + i, mean + (nearest - nearest));
  }
}
