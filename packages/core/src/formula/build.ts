import { at } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import { suggest } from '../input/suggest.ts';
import { curveTable, type Knots } from './curve.ts';
import { type FormulaFunction, FUNCTIONS } from './functions.ts';
import type { Graph, NodeId } from './graph.ts';
import { type Expression, parseFormula } from './parse.ts';

/** What the names in a formula mean. */
export interface Scope {
  /** Where the formula stands, for messages. */
  name: string;
  /** Throws for a name that it does not know. */
  lookUp(name: string): NodeId;
  /** Curves are called like functions. */
  curves?: ReadonlyMap<string, Knots>;
}

function findFunction(callee: string, { name, curves = new Map() }: Scope): FormulaFunction {
  const knots = curves.get(callee);
  if (knots) return { arity: [1, 1], build: (graph, operands) => graph.curve(curveTable(knots), at(operands, 0)) };
  const found = FUNCTIONS.get(callee);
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
  const { arity, build } = findFunction(callee, scope);
  if (operands.length < arity[0] || operands.length > arity[1]) {
    const wanted = arity[1] > arity[0] ? `${arity[0]} or more` : arity[0];
    throw new InvalidInputError(`${scope.name}: ${callee}() takes ${wanted} argument(s), not ${operands.length}.`);
  }
  return build(
    graph,
    operands.map((operand) => buildExpression(graph, operand, scope)),
  );
}

/** Adds a formula to the graph, and gives the node of its result. */
export function buildFormula(graph: Graph, formula: string, scope: Scope): NodeId {
  return buildExpression(graph, parseFormula(formula, scope.name), scope);
}
