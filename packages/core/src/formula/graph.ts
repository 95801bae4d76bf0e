import { at } from '../arrays.ts';
import { enforceLimit, LIMITS } from '../limits.ts';

export type Operator =
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'min'
  | 'max'
  | 'less'
  | 'atMost'
  | 'equal'
  | 'abs'
  | 'floor'
  | 'sqrt'
  | 'ln'
  | 'exp'
  | 'select'
  | 'clamp'
  /** The first operand, but nodata where the second is. */
  | 'require'
  | 'bitAnd'
  | 'inSet'
  /** The first operand, but nodata where the second has any bit of the third. */
  | 'unlessBits'
  /** The first operand, but nodata unless both others are above 0. */
  | 'wherePositive';

/** These take any number of operands, and a table that their kernel describes. */
export type ListOperator =
  | 'tanh'
  | 'curve'
  | 'weightedSum'
  | 'inCells'
  | 'count'
  | 'first'
  | 'highest'
  | 'lowest'
  | 'mean'
  | 'median'
  | 'mode'
  | 'part'
  | 'phenology'
  | 'trend'
  | 'seasonTotal';

/** A node's place in its graph. Operands always come before the nodes that use them. */
export type NodeId = number;

/** How a formula's values over a whole scene become one number, or a coarse grid of numbers. */
export type Reduction =
  | {
      take: 'mean' | 'min' | 'max' | 'count';
      /** For a coarse grid: the side of its cells. Each pixel then gets a bilinear mix of the cells around it. */
      cellMetres?: number;
      /** A cell with less than this share of its pixels counted takes the value of the whole scene. */
      leastShare?: number;
    }
  | {
      take: 'percentile';
      /** From 0 to 100. */
      percent: number;
    };

/** It is measured before any pixel is computed, so to the arithmetic around it, it is a leaf. */
export interface StatisticNode {
  op: 'statistic';
  name: string;
  /** What is reduced, over the pixels where `keep` is above 0. */
  value: NodeId;
  keep: NodeId;
  reduction: Reduction;
  isSampled: boolean;
}

export type Node =
  | StatisticNode
  /** As text, because JSON has no NaN. */
  | { op: 'constant'; value: string }
  | { op: 'band'; name: string }
  | { op: ListOperator; operands: NodeId[]; table: readonly number[] }
  | { op: Operator; operands: NodeId[] };

const FOLDS: Partial<Record<Operator, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
};

export function nodeOperands(node: Node): NodeId[] {
  return 'operands' in node ? node.operands : [];
}

/** The nodes that `roots` depend on, and the roots themselves, in the order of their computing. */
export function reachableFrom(nodes: readonly Node[], roots: readonly NodeId[]): NodeId[] {
  const reached = new Set(roots);
  for (const id of reached) for (const operand of nodeOperands(at(nodes, id))) reached.add(operand);
  return [...reached].sort((a, b) => a - b);
}

/** Those that are read for each pixel. */
export function bandsUsedBy(nodes: readonly Node[], roots: readonly NodeId[]): string[] {
  return reachableFrom(nodes, roots)
    .map((id) => at(nodes, id))
    .flatMap((node) => (node.op === 'band' ? [node.name] : []));
}

/** At any depth, each after those that it needs. */
export function statisticsUsedBy(nodes: readonly Node[], roots: readonly NodeId[]): [NodeId, StatisticNode][] {
  const found = reachableFrom(nodes, roots).flatMap((id): [NodeId, StatisticNode][] => {
    const node = at(nodes, id);
    return node.op === 'statistic' ? [...statisticsUsedBy(nodes, [node.value]), [id, node]] : [];
  });
  return [...new Map(found)];
}

/** As `bandsUsedBy`, with the bands that are read only for a statistic. */
export function bandsNeededBy(nodes: readonly Node[], roots: readonly NodeId[]): string[] {
  return bandsUsedBy(nodes, [...roots, ...statisticsUsedBy(nodes, roots).map(([, { value }]) => value)]);
}

/** The arithmetic of all of a scene's products. An equal node is never added twice, so ndvi is computed once. */
export class Graph {
  readonly nodes: Node[] = [];
  /** The nodes that are reflectance, whose negative values have been raised to 0. */
  readonly clamped = new Set<NodeId>();
  readonly #ids = new Map<string, NodeId>();

  constant(value: number): NodeId {
    return this.#add({ op: 'constant', value: String(value) });
  }

  band(name: string): NodeId {
    return this.#add({ op: 'band', name });
  }

  statistic(request: Omit<StatisticNode, 'op'>): NodeId {
    // It may turn out a constant, which has no row until an operation spreads it.
    const leaf = this.#add({ op: 'statistic', ...request });
    return this.apply('require', leaf, leaf);
  }

  list(op: ListOperator, operands: readonly NodeId[], table: readonly number[] = []): NodeId {
    return this.#add({ op, operands: operands.map((id) => this.asRow(id)), table });
  }

  weightedSum(bias: number, weights: readonly number[], operands: readonly NodeId[]): NodeId {
    const terms = operands.map((id, index) => ({ id, weight: at(weights, index), value: this.constantValue(id) }));
    const varying = terms.filter(({ value }) => value === undefined);
    const fixed = terms.reduce((total, { weight, value = 0 }) => total + weight * value, bias);
    if (varying.length === 0) return this.constant(fixed);
    const ids = varying.map(({ id }) => id);
    return this.list('weightedSum', ids, [fixed, ...varying.map(({ weight }) => weight)]);
  }

  /** For the kernels that walk a whole row, which a constant does not have until an operation spreads it. */
  asRow(id: NodeId): NodeId {
    return this.constantValue(id) === undefined ? id : this.apply('require', id, id);
  }

  apply(op: Operator, ...operands: NodeId[]): NodeId {
    const [a, b] = operands.map((id) => this.constantValue(id));
    const fold = FOLDS[op];
    if (fold && a !== undefined && b !== undefined) return this.constant(fold(a, b));
    if (op === 'select' && a !== undefined && !Number.isNaN(a)) return at(operands, a === 0 ? 2 : 1);
    // Multiplying is faster. But any other reciprocal is rounded, and floor(41 / 41) would be 0.
    if (op === 'divide' && b && Number.isInteger(Math.log2(b)))
      return this.apply('multiply', at(operands, 0), this.constant(1 / b));
    if ((op === 'multiply' && b === 1) || ((op === 'add' || op === 'subtract') && b === 0)) return at(operands, 0);
    return this.#add({ op, operands });
  }

  /** The value of a constant node. */
  constantValue(id: NodeId): number | undefined {
    const node = at(this.nodes, id);
    return node.op === 'constant' ? Number(node.value) : undefined;
  }

  /** The nodes whose nodata always makes `root` nodata: all that it uses, but for the branches of a choice. */
  certainInputs(root: NodeId): Set<NodeId> {
    const reached = new Set([root]);
    for (const id of reached) {
      const node = at(this.nodes, id);
      for (const operand of nodeOperands(node).slice(0, node.op === 'select' ? 1 : undefined)) reached.add(operand);
    }
    return reached;
  }

  #add(node: Node): NodeId {
    const key = JSON.stringify(node);
    const id = this.#ids.get(key) ?? this.nodes.push(node) - 1;
    enforceLimit(
      'Operations in all formulas',
      this.nodes.length,
      LIMITS.formulaOperations,
      'Ask for fewer products at once.',
    );
    this.#ids.set(key, id);
    return id;
  }
}
