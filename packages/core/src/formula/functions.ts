// Every operator and function that a formula may use, in terms of the kernels' operations.
import { at, sum, unique } from '../arrays.ts';
import { unlessClamped } from './clamping.ts';
import type { Graph, NodeId, Operator } from './graph.ts';

export interface FormulaFunction {
  /** The least and the greatest number of operands. */
  arity: readonly [number, number];
  build(graph: Graph, operands: NodeId[]): NodeId;
}

/** The `inSet` kernel looks its members up in one vector. */
const LARGEST_SET_MEMBER = 15;
const LARGEST_MULTIPLIED_POWER = 64;

const unary = (build: (graph: Graph, x: NodeId) => NodeId): FormulaFunction => ({
  arity: [1, 1],
  build: (graph, operands) => build(graph, at(operands, 0)),
});
const binary = (build: (graph: Graph, a: NodeId, b: NodeId) => NodeId): FormulaFunction => ({
  arity: [2, 2],
  build: (graph, operands) => build(graph, at(operands, 0), at(operands, 1)),
});
const direct = (op: Operator, operands: number): FormulaFunction => ({
  arity: [operands, operands],
  build: (graph, ids) => graph.apply(op, ...ids),
});
const folded = (op: Operator): FormulaFunction => ({
  arity: [2, Infinity],
  build: (graph, operands) => operands.reduce((a, b) => graph.apply(op, a, b)),
});

const not = (graph: Graph, x: NodeId): NodeId => graph.apply('equal', x, graph.constant(0));

function wholePower(graph: Graph, base: NodeId, exponent: number): NodeId {
  if (exponent < 0) return graph.apply('divide', graph.constant(1), wholePower(graph, base, -exponent));
  if (exponent === 0) return graph.apply('require', graph.constant(1), base);
  if (exponent === 1) return base;
  const half = wholePower(graph, base, Math.floor(exponent / 2));
  const square = graph.apply('multiply', half, half);
  return exponent % 2 === 0 ? square : graph.apply('multiply', square, base);
}

function power(graph: Graph, base: NodeId, exponent: NodeId): NodeId {
  const value = graph.constantValue(exponent) ?? Number.NaN;
  if (Number.isInteger(value) && Math.abs(value) <= LARGEST_MULTIPLIED_POWER) return wholePower(graph, base, value);
  if (value === 0.5) return graph.apply('sqrt', base);
  return graph.apply('exp', graph.apply('multiply', graph.apply('ln', base), exponent));
}

/** The kernel passes over nodata in a bound, so a bound that varies is required apart. */
function clamp(graph: Graph, operands: NodeId[]): NodeId {
  const varying = operands.slice(1).filter((id) => Number.isNaN(graph.constantValue(id) ?? Number.NaN));
  return varying.reduce((clamped, bound) => graph.apply('require', clamped, bound), graph.apply('clamp', ...operands));
}

function buildMembership(graph: Graph, [x = 0, ...members]: NodeId[]): NodeId {
  const values = unique(members.map((id) => graph.constantValue(id) ?? -1));
  if (values.every((value) => Number.isInteger(value) && value >= 0 && value <= LARGEST_SET_MEMBER)) {
    return graph.apply('inSet', graph.asRow(x), graph.constant(sum(values.map((value) => 2 ** value))));
  }
  return members.map((id) => graph.apply('equal', x, id)).reduce((a, b) => graph.apply('max', a, b));
}

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map(
  Object.entries({
    '+': direct('add', 2),
    '-': direct('subtract', 2),
    '*': direct('multiply', 2),
    '/': binary((graph, a, b) => unlessClamped(graph, graph.apply('divide', a, b))),
    '**': binary(power),
    '<': direct('less', 2),
    '<=': direct('atMost', 2),
    '>': binary((graph, a, b) => graph.apply('less', b, a)),
    '>=': binary((graph, a, b) => graph.apply('atMost', b, a)),
    '==': direct('equal', 2),
    '!=': binary((graph, a, b) => not(graph, graph.apply('equal', a, b))),
    '!': unary(not),
    '&&': binary((graph, a, b) => not(graph, graph.apply('max', not(graph, a), not(graph, b)))),
    '||': binary((graph, a, b) => not(graph, graph.apply('min', not(graph, a), not(graph, b)))),
    '?': direct('select', 3),
    abs: direct('abs', 1),
    sqrt: direct('sqrt', 1),
    exp: direct('exp', 1),
    ln: direct('ln', 1),
    log: direct('ln', 1),
    log10: unary((graph, x) => graph.apply('multiply', graph.apply('ln', x), graph.constant(Math.LOG10E))),
    tanh: unary((graph, x) => graph.list('tanh', [x])),
    floor: direct('floor', 1),
    pow: binary(power),
    min: folded('min'),
    max: folded('max'),
    clamp: { arity: [3, 3], build: clamp },
    where: direct('select', 3),
    bitand: direct('bitAnd', 2),
    oneof: { arity: [2, Infinity], build: buildMembership },
  } satisfies Record<string, FormulaFunction>),
);
