import { SAMPLING_DIRECT, SAMPLING_DOUBLED, SAMPLING_NEAREST, TILE_SIZE } from './layout';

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
    store<f32>(buffer + i, mean + (nearest - nearest));
  }
}

// @inline
function total(x: v128): f32 {
  return f32x4.extract_lane(x, 0) + f32x4.extract_lane(x, 1) + (f32x4.extract_lane(x, 2) + f32x4.extract_lane(x, 3));
}
