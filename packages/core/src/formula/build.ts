import { InvalidInputError } from '../errors.ts';
import { suggest } from '../input/suggest.ts';
import { curveTable, type Knots } from './curve.ts';
import { type FormulaFunction, FUNCTIONS } from './functions.ts';
import type { Graph, NodeId } from './graph.ts';
import { INNER_FUNCTIONS } from './inner-functions.ts';
import { type Expression, parseFormula } from './parse.ts';

/** What the names in a formula mean. */
export interface Scope {
  /** Where the formula stands, for messages. */
  name: string;
  /** Throws for a name that it does not know. */
  lookUp(name: string): NodeId;
  /** Throws for a curve that is known, but has no points yet. */
  demand?(name: string): void;
  /** The nodes of a name that stands for a whole list of a function's arguments. */
  spread?(name: string): NodeId[] | undefined;
  /** What the names mean within on_date(n, …). */
  onDate?(date: number): Scope['lookUp'];
  /** Curves are called like functions. */
  curves?: ReadonlyMap<string, Knots>;
  /** So are sets of pairs, which give 1 for a member. */
  cells?: Readonly<Record<string, readonly number[]>> | undefined;
}

function findFunction(callee: string, { name, demand, curves = new Map(), cells = {} }: Scope): FormulaFunction {
  demand?.(callee);
  const knots = curves.get(callee);
  if (knots) return { arity: [1, 1], build: (graph, operands) => graph.list('curve', operands, curveTable(knots)) };
  const pairs = Object.hasOwn(cells, callee) && cells[callee];
  if (pairs) return { arity: [2, 2], build: (graph, ids) => graph.list('inCells', ids, [pairs.length / 2, ...pairs]) };
  const found = FUNCTIONS.get(callee) ?? INNER_FUNCTIONS.get(callee);
  if (found) return found;
  const known = [...FUNCTIONS.keys(), ...curves.keys()].filter((key) => /^\p{L}/u.test(key));
  throw new InvalidInputError(`${name}: unknown function "${callee}". ${suggest(callee, known)}`);
}

function buildExpression(graph: Graph, expression: Expression, scope: Scope): NodeId {
  if (expression.kind === 'number') return graph.constant(expression.value);
  if (expression.kind === 'name') {
    return expression.name === 'nodata' ? graph.constant(Number.NaN) : scope.lookUp(expression.name);
  }
  const { callee, operands } = expression;
  const [date, within] = operands;
  if (callee === 'on_date' && scope.onDate && date?.kind === 'number' && within)
    return buildExpression(graph, within, { name: scope.name, lookUp: scope.onDate(date.value) });
  const { arity, build } = findFunction(callee, scope);
  if (operands.length < arity[0] || operands.length > arity[1]) {
    const wanted = arity[1] > arity[0] ? `${arity[0]} or more` : arity[0];
    throw new InvalidInputError(`${scope.name}: ${callee}() takes ${wanted} argument(s), not ${operands.length}.`);
  }
  return build(
    graph,
    operands.flatMap((operand) => {
      const list = operand.kind === 'name' && arity[1] === Infinity ? scope.spread?.(operand.name) : undefined;
      return list ?? buildExpression(graph, operand, scope);
    }),
  );
}

/** Adds a formula to the graph, and gives the node of its result. */
export function buildFormula(graph: Graph, formula: string, scope: Scope): NodeId {
  return buildExpression(graph, parseFormula(formula, scope.name), scope);
}
