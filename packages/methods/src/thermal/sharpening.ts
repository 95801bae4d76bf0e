// Temperature on fine pixels: a regression on ndvi over cells as large as the thermal band sees, plus what it leaves there.
import { at, range } from '@verdigrid/core/arrays';
import { coarsenGrid, type Grid } from '@verdigrid/core/geo/grid';
import { cellReducer } from '@verdigrid/core/pipeline/reducers';
import type { Scan } from '@verdigrid/core/pipeline/scan';
import { CannotFitError } from '../calibration/fit.ts';
import { regress } from '../calibration/least-squares.ts';

/** Open water has an ndvi under 0 and is cool, against the trend of land. So it has a term of its own. */
export const PREDICTORS = ['max(ndvi, 0)', 'ndvi < 0'] as const;
const LEAST_CELLS = 30;
const MOST_FITTED_CELLS = 100_000;
const LEAST_CLEAR_SHARE = 0.5;
const CORRECTIONS = 12;

export interface Sharpening {
  /** For each of the predictors. */
  slopes: number[];
  /** Of the cells' differences from their neighbours. */
  r2: number;
  grid: Grid;
  /** To be read bilinearly. Its mean over each cell is then what the slopes leave of that cell's temperature. */
  residuals: Float32Array;
}

/** Each formula's mean over the pixels that have them all. */
async function cellMeans({ grid: fine, tiles }: Scan, factor: number): Promise<{ grid: Grid; means: Float32Array[] }> {
  const counter = cellReducer(fine, factor, 'count');
  const reducers = range(0, 1 + PREDICTORS.length).map(() => cellReducer(fine, factor, 'mean'));
  for await (const { rect, values } of tiles) {
    const [temperatures, greenness] = [at(values, 0), at(values, 1)];
    for (let i = 0; i < temperatures.length; i++)
      if (Number.isNaN((temperatures[i] ?? 0) + (greenness[i] ?? 0)))
        for (const formula of values) formula[i] = Number.NaN;
    counter.add(rect, temperatures);
    for (const [index, reducer] of reducers.entries()) reducer.add(rect, at(values, index));
  }
  const counts = counter.finish();
  const ifMostlyClear = (mean: number, cell: number): number =>
    at(counts, cell) >= LEAST_CLEAR_SHARE * factor ** 2 ? mean : Number.NaN;
  return {
    grid: coarsenGrid(fine, factor),
    means: reducers.map((reducer) => Float32Array.from(reducer.finish(), ifMostlyClear)),
  };
}

/** Over each cell and those of its eight neighbours that have a value. `side` is a neighbour's weight along one axis. */
function localMeans(values: Float32Array, { width, height }: Grid, side: number): Float32Array {
  return values.map((own, cell) => {
    if (Number.isNaN(own)) return own;
    const column = cell % width;
    const row = (cell - column) / width;
    let [total, weights] = [0, 0];
    for (let y = Math.max(0, row - 1); y <= Math.min(height - 1, row + 1); y++) {
      for (let x = Math.max(0, column - 1); x <= Math.min(width - 1, column + 1); x++) {
        const value = values[y * width + x] ?? 0;
        const weight = Number.isNaN(value) ? 0 : (x === column ? 1 : side) * (y === row ? 1 : side);
        total += weight && weight * value;
        weights += weight;
      }
    }
    return total / weights;
  });
}

/** On each cell's difference from its neighbours, so that altitude and weather across the scene do not bend the slope. */
function fitSlopes(means: Float32Array[], grid: Grid): Pick<Sharpening, 'slopes' | 'r2'> {
  const anomalies = means.map((values) => localMeans(values, grid, 1).map((around, cell) => at(values, cell) - around));
  const shores = at(anomalies, 2);
  const hasShores = shores.filter((share) => Math.abs(share) > 0.1).length >= LEAST_CELLS;
  // With too little shore to fit water's term, its cells would only bend the other.
  const clear = [...shores.keys()].filter((cell) => Math.abs(at(shores, cell)) <= (hasShores ? 1 : 0));
  if (clear.length < LEAST_CELLS)
    throw new CannotFitError(`it needs ${LEAST_CELLS} cells that both scenes see clear, and has ${clear.length}`);
  const taken = clear.filter(
    (cell, index) => index % Math.ceil(clear.length / MOST_FITTED_CELLS) === 0 || Math.abs(at(shores, cell)) > 0.1,
  );
  const [y = [], greenness = [], water = []] = anomalies.map((values) => taken.map((cell) => at(values, cell)));
  const [intercept = 0, ofGreenness = 0, ofWater = 0] = regress(hasShores ? [greenness, water] : [greenness], y);
  const squares = (miss: (index: number) => number): number =>
    y.reduce((total, _, index) => total + miss(index) ** 2, 0);
  const left = squares((i) => at(y, i) - intercept - ofGreenness * at(greenness, i) - ofWater * at(water, i));
  return { slopes: [ofGreenness, ofWater], r2: 1 - left / squares((i) => at(y, i)) || 0 };
}

/** The scan's formulas are the temperature, then the predictors. A cell is `factor` of its pixels across. */
export async function fitSharpening(scan: Scan, factor: number): Promise<Sharpening> {
  const { grid, means } = await cellMeans(scan, factor);
  const fit = fitSlopes(means, grid);
  const wanted = at(means, 0).map((celsius, cell) =>
    fit.slopes.reduce((rest, slope, i) => rest - slope * at(at(means, i + 1), cell), celsius),
  );
  // Read bilinearly, a cell's mean takes an eighth from each side. Each round makes up for more of that.
  let residuals = wanted;
  for (let round = 0; round < CORRECTIONS; round++) {
    const asRead = localMeans(residuals, grid, 1 / 6);
    residuals = residuals.map((value, cell) => value + at(wanted, cell) - at(asRead, cell));
  }
  return { ...fit, grid, residuals };
}
