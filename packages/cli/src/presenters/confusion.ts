import { at, sum } from '@verdigrid/core/arrays';
import type { Confusion } from '@verdigrid/methods/landcover/confusion';
import { log, table } from '../terminal.ts';

export function showConfusion({ classes, matrix, accuracy, kappa }: Confusion): void {
  const percent = (part: number, whole: number): string => (whole > 0 ? `${Math.round((100 * part) / whole)} %` : '');
  const rows = classes.map((title, i) => [
    title,
    ...at(matrix, i).map(String),
    percent(at(at(matrix, i), i), sum(at(matrix, i))),
  ]);
  const right = classes.map((_, i) => percent(at(at(matrix, i), i), sum(matrix.map((row) => at(row, i)))));
  log('\nPixels of held-out polygons, by their true class (rows) and the class given (columns):');
  log(table([['', ...classes, 'FOUND'], ...rows, ['RIGHT', ...right]]));
  log(`Accuracy ${(100 * accuracy).toFixed(1)} %, kappa ${kappa.toFixed(3)}.`);
}
