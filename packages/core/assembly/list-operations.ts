import {
  OP_COUNT,
  OP_CURVE,
  OP_FIRST,
  OP_HIGHEST,
  OP_IN_CELLS,
  OP_LOWEST,
  OP_MEAN,
  OP_MEDIAN,
  OP_MODE,
  OP_PART,
  OP_PHENOLOGY,
  OP_SEASON_TOTAL,
  OP_TANH,
  OP_TREND,
  OP_WEIGHTED_SUM,
  TILE_SIZE,
} from './layout';
import { tanhOfRow, testCells, weightedSum } from './networks';
import { listMemory, listTable, operandRow } from './operand-list';
import { evaluateCurve } from './operations';
import { findSeasons } from './series/phenology';
import { sumSeasons } from './series/season-total';
import { findTrends } from './series/trend';
import { medianOfStack, modeOfStack, reduceStack } from './stacks';

/** Runs one row of an instruction whose data is a list of operands, and gives the address of its result. */
export function runOnList(op: i32, target: usize, list: usize, bytes: usize): usize {
  if (op === OP_PART) return operandRow(list, 0) + <usize>load<f32>(listTable(list)) * TILE_SIZE * 4;
  if (op === OP_WEIGHTED_SUM) weightedSum(target, list, bytes);
  else if (op === OP_TANH) tanhOfRow(target, operandRow(list, 0), bytes);
  else if (op === OP_CURVE) evaluateCurve(target, operandRow(list, 0), bytes, listTable(list));
  else if (op === OP_IN_CELLS) testCells(target, list, bytes);
  else if (op === OP_COUNT) reduceStack(OP_COUNT, target, list, bytes);
  else if (op === OP_FIRST) reduceStack(OP_FIRST, target, list, bytes);
  else if (op === OP_HIGHEST) reduceStack(OP_HIGHEST, target, list, bytes);
  else if (op === OP_LOWEST) reduceStack(OP_LOWEST, target, list, bytes);
  else if (op === OP_MEAN) reduceStack(OP_MEAN, target, list, bytes);
  else if (op === OP_MEDIAN) medianOfStack(target, list, bytes);
  else if (op === OP_MODE) modeOfStack(target, list, bytes);
  else if (op === OP_PHENOLOGY) findSeasons(list, bytes);
  else if (op === OP_TREND) findTrends(list, bytes);
  else if (op === OP_SEASON_TOTAL) sumSeasons(list, bytes);
  else unreachable();
  return op >= OP_PHENOLOGY ? listMemory(list) : target;
}
