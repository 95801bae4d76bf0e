// Negative reflectance is raised to 0. That alone decides some ratios: with red at 0, ndvi is 1 whatever nir is.
// Such bands are found by trying the ratio on a few made-up pixels, so it does not matter how a formula spells it.
import { at, extent, range } from '../arrays.ts';
import type { Graph, NodeId, Operator } from './graph.ts';

const ARITHMETIC: Partial<Record<string, (a: number, b: number, c: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  abs: Math.abs,
  sqrt: Math.sqrt,
  ln: Math.log,
  exp: Math.exp,
  unlessBits: (a) => a,
  wherePositive: (a, b, c) => (b > 0 && c > 0 ? a : Number.NaN),
} satisfies Partial<Record<Operator, (a: number, b: number, c: number) => number>>;

const TRIALS = 6;
/** A ratio that keeps less than this share of its spread is decided. That allows for a tiny term in its denominator. */
const LEFT_SPREAD = 0.02;
/** Past these it is a model rather than an index, and trying every set of its bands would take long. */
const MOST = { bands: 4, nodes: 64 };

/** The arithmetic under a node, in the order of computing, down to the bands and to whatever is not arithmetic. */
function arithmeticUnder(graph: Graph, root: NodeId): NodeId[] {
  const reached = new Set([root]);
  for (const id of reached) {
    const node = at(graph.nodes, id);
    if (reached.size > MOST.nodes) return [];
    if ('operands' in node && ARITHMETIC[node.op] && !graph.clamped.has(id))
      for (const operand of node.operands) reached.add(operand);
  }
  return [...reached].sort((a, b) => a - b);
}

/** The last node's values on the made-up pixels, with some bands at 0. */
function tryOut(graph: Graph, ids: readonly NodeId[], zeroed: readonly NodeId[]): number[] {
  return range(1, TRIALS + 1).map((trial) => {
    const values = new Map<NodeId, number>();
    for (const [place, id] of ids.entries()) {
      const node = at(graph.nodes, id);
      const operation = graph.clamped.has(id) ? undefined : ARITHMETIC[node.op];
      const [a = 0, b = 0, c = 0] = 'operands' in node ? node.operands.map((operand) => values.get(operand)) : [];
      const madeUp = zeroed.includes(id) ? 0 : 0.05 + 0.5 * Math.abs(Math.sin(trial * (place + 1) ** 2));
      values.set(id, graph.constantValue(id) ?? operation?.(a, b, c) ?? madeUp);
    }
    return values.get(at(ids, ids.length - 1)) ?? Number.NaN;
  });
}

function spread(values: readonly number[]): number {
  const [least, greatest] = extent(values.filter(Number.isFinite));
  return Math.max(0, greatest - least);
}

/** The smallest sets of bands that decide the last node when they are all 0. */
function decidingSets(graph: Graph, ids: readonly NodeId[]): NodeId[][] {
  const bands = ids.filter((id) => graph.clamped.has(id));
  if (bands.length < 2 || bands.length > MOST.bands) return [];
  const usualSpread = spread(tryOut(graph, ids, []));
  const deciding: NodeId[][] = [];
  // Counting in binary meets each set after all its subsets.
  for (const bits of range(1, 2 ** bands.length)) {
    const set = bands.filter((_, index) => bits & (1 << index));
    if (deciding.some((smaller) => smaller.every((band) => set.includes(band)))) continue;
    const values = tryOut(graph, ids, set);
    const isHuge = values.every((value) => Math.abs(value) * LEFT_SPREAD > usualSpread + 1);
    if (!values.every(Number.isNaN) && (isHuge || spread(values) < LEFT_SPREAD * usualSpread)) deciding.push(set);
  }
  return deciding;
}

/** A ratio, but nodata where clamping alone decides it. */
export function unlessClamped(graph: Graph, ratio: NodeId): NodeId {
  const node = at(graph.nodes, ratio);
  if (node.op !== 'divide' || graph.constantValue(at(node.operands, 1)) !== undefined) return ratio;
  const brightest = decidingSets(graph, arithmeticUnder(graph, ratio)).map((set) =>
    set.reduce((a, b) => graph.apply('max', a, b)),
  );
  let guarded = ratio;
  for (let i = 0; i < brightest.length; i += 2)
    guarded = graph.apply('wherePositive', guarded, at(brightest, i), brightest[i + 1] ?? at(brightest, i));
  return guarded;
}
