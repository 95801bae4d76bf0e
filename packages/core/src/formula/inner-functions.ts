// Functions that verdigrid's own definitions use. They are not documented, so they are no promise.
import { at } from '../arrays.ts';
import type { FormulaFunction } from './functions.ts';
import type { Graph, ListOperator, NodeId } from './graph.ts';
import { steepestSlope } from './red-edge.ts';
import { separate } from './separation.ts';
import { SERIES_FUNCTIONS } from './series-functions.ts';

const constantValues = (graph: Graph, ids: NodeId[]): number[] =>
  ids.map((id) => graph.constantValue(id) ?? Number.NaN);
const everyOther = (ids: NodeId[], start: number): NodeId[] =>
  ids.filter((_, i) => i >= start && (i - start) % 2 === 0);

/** Batcher's odd-even merge sort, as pairs of places to put in order. */
function sortingExchanges(count: number): number[] {
  const pairs: number[] = [];
  for (let run = 1; run < count; run *= 2) {
    for (let gap = run; gap >= 1; gap /= 2) {
      for (let start = gap % run; start + gap < count; start += 2 * gap) {
        for (let low = start; low < start + gap && low + gap < count; low++)
          if (Math.floor(low / (2 * run)) === Math.floor((low + gap) / (2 * run))) pairs.push(low, low + gap);
      }
    }
  }
  return [pairs.length / 2, ...pairs];
}

function overStack(op: ListOperator, tableFor = (_count: number): number[] => []): FormulaFunction {
  return {
    arity: [1, Infinity],
    build: (graph, ids) =>
      ids.length === 1 && op !== 'count' ? at(ids, 0) : graph.list(op, ids, tableFor(ids.length)),
  };
}

/** Channels run from 0 to 1, and become levels 1 to 255 in the three bytes that a float holds exactly. */
function packColour(graph: Graph, channels: NodeId[]): NodeId {
  const levels = channels.map((channel) => {
    const clamped = graph.apply('clamp', channel, graph.constant(0), graph.constant(1));
    return graph.apply('floor', graph.weightedSum(1.5, [254], [clamped]));
  });
  return graph.weightedSum(0, [1, 2 ** 8, 2 ** 16], levels);
}

export const INNER_FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(
  Object.entries({
    ...SERIES_FUNCTIONS,
    count: overStack('count'),
    first: overStack('first'),
    highest: overStack('highest'),
    lowest: overStack('lowest'),
    mean: overStack('mean'),
    median: overStack('median', sortingExchanges),
    mode: overStack('mode'),
    /** (0 for the temperature or a band's number for its emissivity, the sensor) */
    separated: {
      arity: [2, Infinity],
      build: (graph, [part = 0, ...sensor]) =>
        separate(graph, sensor)[graph.constantValue(part) ?? 0] ?? graph.constant(Number.NaN),
    },
    rgb: { arity: [3, 3], build: packColour },
    /** (bias, weight, x, weight, x, …) */
    weighted: {
      arity: [3, Infinity],
      build: (graph, ids) =>
        graph.weightedSum(
          at(constantValues(graph, ids), 0),
          constantValues(graph, everyOther(ids, 1)),
          everyOther(ids, 2),
        ),
    },
    /** (from, to, x, y, x, y, …) */
    steepest: {
      arity: [10, Infinity],
      build(graph, ids) {
        const [from = 0, to = 0] = constantValues(graph, ids);
        return steepestSlope(graph, from, to, constantValues(graph, everyOther(ids, 2)), everyOther(ids, 3));
      },
    },
  } satisfies Record<string, FormulaFunction>),
);
