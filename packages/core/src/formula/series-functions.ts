// Functions of a pixel's whole series. Each gives several results, of which part() takes one. Their arguments are
// their settings, then the days of the observations, then the values. packages/core/assembly/series has the rest.

import { at } from '../arrays.ts';
import { YEAR_DAYS } from '../days.ts';
import type { FormulaFunction } from './functions.ts';
import type { ListOperator } from './graph.ts';

/** `countSettings` is given all the arguments that are numbers. */
function overSeries(
  op: ListOperator,
  countSettings: (numbers: number[]) => number,
  buildTable = (settings: number[], days: number[]): number[] => [...settings, ...days],
): FormulaFunction {
  return {
    arity: [3, Infinity],
    build(graph, ids) {
      const numbers = ids.map((id) => graph.constantValue(id) ?? Number.NaN);
      const count = countSettings(numbers);
      const values = count + (ids.length - count) / 2;
      return graph.list(op, ids.slice(values), buildTable(numbers.slice(0, count), numbers.slice(count, values)));
    },
  };
}

function runningSums(weights: readonly number[]): number[] {
  const sums = [0, 0];
  for (const [day, weight] of weights.entries())
    sums.push(at(sums, 2 * day) + weight, at(sums, 2 * day + 1) + weight * day);
  return sums;
}

export const SERIES_FUNCTIONS = {
  part: {
    arity: [2, 2],
    build: (graph, [series = 0, index = 0]) => graph.list('part', [series], [graph.constantValue(index) ?? 0]),
  },
  phenology: overSeries('phenology', () => 9),
  trend: overSeries(
    'trend',
    () => 5,
    (settings, days) => {
      const angles = days.map((day) => (2 * Math.PI * day) / YEAR_DAYS);
      return [...settings, ...days, ...angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)])];
    },
  ),
  /** Its sixth setting is the number of daily weights, which follow it. */
  season_total: overSeries(
    'seasonTotal',
    (numbers) => 6 + at(numbers, 5),
    (settings, days) => {
      return [...settings.slice(0, 6), ...days.map(Math.floor), ...runningSums(settings.slice(6))];
    },
  ),
} satisfies Record<string, FormulaFunction>;
