// Measures the statistics that a plan's formulas ask of the whole scene, and puts the results in their place.

import { at, groupBy } from '../arrays.ts';
import { type Node, type NodeId, type StatisticNode, statisticsUsedBy } from '../formula/graph.ts';
import { coarsenGrid, type Grid, pixelMetres } from '../geo/grid.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { chooseEncoding } from '../products/encoding.ts';
import type { Computation, Plan } from './plan.ts';
import type { Recipe } from './recipes.ts';
import { cellReducer, percentileReducer, type Reducer } from './reducers.ts';
import { isInSample } from './sample-places.ts';
import { type ScanContext, scanTiles } from './scan-tiles.ts';

type Pending = [NodeId, StatisticNode];

/** `cells` is the grid of a coarse statistic. */
function startReducing({ name, reduction }: StatisticNode, grid: Grid): { reducer: Reducer; cells?: Grid } {
  if (reduction.take === 'percentile') return { reducer: percentileReducer(reduction.percent) };
  const { take, cellMetres, leastShare } = reduction;
  if (!cellMetres) return { reducer: cellReducer(grid, Math.max(grid.width, grid.height), take) };
  const factor = Math.max(1, Math.round(cellMetres / pixelMetres({ grid })));
  const cells = coarsenGrid(grid, factor);
  enforceLimit(`${name}: cells`, cells.width * cells.height, LIMITS.coarseCells, 'Cut the scene into tiles.');
  return { reducer: cellReducer(grid, factor, take, leastShare), cells };
}

/** Statistics that read the same pixels share one pass over them. Gives the computation with their results. */
async function measureTogether(context: ScanContext, plan: Plan, grid: Grid, pending: Pending[]): Promise<Computation> {
  const outputs = pending.map(([, { value, keep }]) => ({
    value,
    keep,
    encoding: chooseEncoding({}),
    grid: 0,
    margin: 0,
  }));
  const whole = { ...plan, area: undefined, computation: { ...plan.computation, grids: [grid], outputs } };
  const [, { isSampled }] = at(pending, 0);
  const reducing = pending.map(([, node]) => startReducing(node, grid));
  for await (const { rect, values } of scanTiles(whole, context, (tile) => !isSampled || isInSample(grid, tile)))
    for (const [index, { reducer }] of reducing.entries()) reducer.add(rect, at(values, index));

  const [nodes, coarseGrids] = [[...plan.computation.nodes], [...(plan.computation.coarseGrids ?? [])]];
  for (const [index, { reducer, cells }] of reducing.entries()) {
    const [[id], values] = [at(pending, index), reducer.finish()];
    const name = `statistic ${id}`;
    nodes[id] = cells ? { op: 'band', name } : { op: 'constant', value: String(values[0]) };
    if (cells)
      coarseGrids.push({ name, grid: cells, values: values.map((value) => (Number.isNaN(value) ? null : value)) });
  }
  return { ...plan.computation, nodes, coarseGrids };
}

/** The numbers go into the item too, so that it says all that the result depends on. */
function withConstants(recipe: Recipe, used: Pending[], nodes: readonly Node[]): Recipe {
  const numbers = used.flatMap(([id, { name }]) => {
    const node = at(nodes, id);
    return node.op === 'constant' && node.value !== 'NaN' ? [[name, Number(node.value)]] : [];
  });
  return { ...recipe, constants: { ...recipe.constants, ...Object.fromEntries(numbers) } };
}

/** `wholeGrid` gives the uncropped grid on which a node's value is computed. */
export async function measureStatistics(
  context: ScanContext,
  asked: Plan,
  wholeGrid: (value: NodeId) => Grid,
): Promise<Plan> {
  const { nodes, outputs } = asked.computation;
  const roots = outputs.map(({ value }) => value);
  let plan = asked;
  for (
    let left = statisticsUsedBy(nodes, roots);
    left.length > 0;
    left = statisticsUsedBy(plan.computation.nodes, roots)
  ) {
    const ready = left.filter(([, { value }]) => statisticsUsedBy(plan.computation.nodes, [value]).length === 0);
    const passes = groupBy(ready, ([, { value, isSampled }]) => JSON.stringify([wholeGrid(value), isSampled]));
    for (const pending of passes.values())
      plan = {
        ...plan,
        computation: await measureTogether(context, plan, wholeGrid(at(pending, 0)[1].value), pending),
      };
  }
  const recipes = plan.recipes.map((recipe, index) =>
    withConstants(recipe, statisticsUsedBy(nodes, [at(roots, index)]), plan.computation.nodes),
  );
  return { ...plan, recipes };
}
