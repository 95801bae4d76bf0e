// What the machine needs to know of each operation of a graph.

import * as layout from '../../assembly/layout.ts';
import type { ListOperator, Operator } from '../formula/graph.ts';

export const OPCODES: Record<Operator, number> = {
  add: layout.OP_ADD,
  subtract: layout.OP_SUBTRACT,
  multiply: layout.OP_MULTIPLY,
  divide: layout.OP_DIVIDE,
  min: layout.OP_MIN,
  max: layout.OP_MAX,
  less: layout.OP_LESS,
  atMost: layout.OP_AT_MOST,
  equal: layout.OP_EQUAL,
  abs: layout.OP_ABS,
  floor: layout.OP_FLOOR,
  sqrt: layout.OP_SQRT,
  ln: layout.OP_LN,
  exp: layout.OP_EXP,
  select: layout.OP_SELECT,
  clamp: layout.OP_CLAMP,
  require: layout.OP_REQUIRE,
  bitAnd: layout.OP_BIT_AND,
  inSet: layout.OP_IN_SET,
  unlessBits: layout.OP_UNLESS_BITS,
  wherePositive: layout.OP_WHERE_POSITIVE,
};

interface ListKernel {
  opcode: number;
  /** Its working memory. */
  bytes?(operands: number, table: readonly number[]): number;
  /** Fills that memory, once. */
  prepare?: 'prepareCells' | 'prepareMedian' | 'prepareSpectrum';
}

/** The result rows, and five arrays as long as the series. */
const seriesBytes = (operands: number): number => 4 * (layout.SERIES_PARTS * layout.TILE_SIZE + 5 * operands);

export const LIST_KERNELS: Record<ListOperator, ListKernel> = {
  curve: { opcode: layout.OP_CURVE },
  tanh: { opcode: layout.OP_TANH },
  weightedSum: { opcode: layout.OP_WEIGHTED_SUM },
  inCells: { opcode: layout.OP_IN_CELLS, bytes: () => layout.CELL_SLOTS * 4, prepare: 'prepareCells' },
  count: { opcode: layout.OP_COUNT },
  first: { opcode: layout.OP_FIRST },
  highest: { opcode: layout.OP_HIGHEST },
  lowest: { opcode: layout.OP_LOWEST },
  mean: { opcode: layout.OP_MEAN },
  median: {
    opcode: layout.OP_MEDIAN,
    bytes: (operands, table) => operands * layout.MEDIAN_RUN_BYTES + table.length * 4,
    prepare: 'prepareMedian',
  },
  mode: { opcode: layout.OP_MODE },
  part: { opcode: layout.OP_PART },
  phenology: { opcode: layout.OP_PHENOLOGY, bytes: seriesBytes },
  trend: { opcode: layout.OP_TREND, bytes: seriesBytes, prepare: 'prepareSpectrum' },
  seasonTotal: { opcode: layout.OP_SEASON_TOTAL, bytes: seriesBytes },
};

/** The size of the hash table that holds a formula's set of cells. */
export const CELL_SLOTS: number = layout.CELL_SLOTS;
