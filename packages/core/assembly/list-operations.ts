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
  OP_TANH,
  OP_WEIGHTED_SUM,
} from './layout';
import { tanhOfRow, testCells, weightedSum } from './networks';
import { rowOf, tableOf } from './operand-list';
import { evaluateCurve } from './operations';
import { medianOfStack, modeOfStack, reduceStack } from './stacks';

/** Runs one row of an instruction whose data is a list of operands. */
export function runOnList(op: i32, target: usize, list: usize, bytes: usize): void {
  if (op === OP_WEIGHTED_SUM) weightedSum(target, list, bytes);
  else if (op === OP_TANH) tanhOfRow(target, rowOf(list, 0), bytes);
  else if (op === OP_CURVE) evaluateCurve(target, rowOf(list, 0), bytes, tableOf(list));
  else if (op === OP_IN_CELLS) testCells(target, list, bytes);
  else if (op === OP_COUNT) reduceStack(OP_COUNT, target, list, bytes);
  else if (op === OP_FIRST) reduceStack(OP_FIRST, target, list, bytes);
  else if (op === OP_HIGHEST) reduceStack(OP_HIGHEST, target, list, bytes);
  else if (op === OP_LOWEST) reduceStack(OP_LOWEST, target, list, bytes);
  else if (op === OP_MEAN) reduceStack(OP_MEAN, target, list, bytes);
  else if (op === OP_MEDIAN) medianOfStack(target, list, bytes);
  else if (op === OP_MODE) modeOfStack(target, list, bytes);
  else unreachable();
}
