// Lays a graph out as instructions for packages/core/assembly/machine.ts.
import * as layout from '../../assembly/layout.ts';
import { at } from '../arrays.ts';
import { type Node, type NodeId, type Operation, operandsOf, reachableFrom } from '../formula/graph.ts';
import type { Encoding } from '../products/encoding.ts';
import { allocateSampler } from './sampler.ts';
import { allocateTile, type Tile } from './tile.ts';
import { workspace } from './workspace.ts';

const OPCODES: Record<Operation | 'curve' | 'band', number> = {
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
  sqrt: layout.OP_SQRT,
  ln: layout.OP_LN,
  exp: layout.OP_EXP,
  select: layout.OP_SELECT,
  clamp: layout.OP_CLAMP,
  require: layout.OP_REQUIRE,
  bitAnd: layout.OP_BIT_AND,
  inSet: layout.OP_IN_SET,
  unlessBits: layout.OP_UNLESS_BITS,
  curve: layout.OP_CURVE,
  band: layout.OP_SAMPLE,
};

/** A pixel is stored where `value` is finite and `keep` is above 0. */
export interface ProgramOutput {
  value: NodeId;
  keep: NodeId;
  encoding: Encoding;
}

export interface Program {
  /** By band. Aim each at a plane before running. */
  samplers: Map<string, number>;
  /** One for each output. */
  tiles: Tile[];
  run(columns: number, firstRow: number, endRow: number): void;
}

function allocateRowSlot(): number {
  const buffer = workspace().allocate(layout.TILE_SIZE * 4);
  return workspace().storeWords([buffer, -1, buffer]);
}

function allocateConstantSlot(value: number): number {
  const buffer = workspace().storeFloats(new Array(layout.CONSTANT_BYTES / 4).fill(value));
  return workspace().storeWords([buffer, 0, buffer]);
}

function storeOutputData(tile: Tile, encoding: Encoding): number {
  const range = encoding.range ?? [0, 0];
  const address = workspace().storeFloats([0, ...range, encoding.offset, 1 / encoding.scale]);
  workspace().words(address, 1)[0] = tile.address;
  return address;
}

/** For each node, the last node after which it is still read. */
function findLastUses(nodes: readonly Node[], order: NodeId[], outputs: readonly ProgramOutput[]): Map<NodeId, NodeId> {
  const lastUses = new Map<NodeId, NodeId>();
  const use = (id: NodeId, by: NodeId): unknown => lastUses.set(id, Math.max(lastUses.get(id) ?? 0, by));
  for (const id of order) for (const operand of operandsOf(at(nodes, id))) use(operand, id);
  for (const { value, keep } of outputs) for (const id of [value, keep]) use(id, Math.max(value, keep));
  return lastUses;
}

/** A row's buffer is reused as soon as its value is dead, which keeps even many products within the cache. */
export function compileProgram(nodes: readonly Node[], outputs: readonly ProgramOutput[]): Program {
  const order = reachableFrom(
    nodes,
    outputs.flatMap(({ value, keep }) => [value, keep]),
  );
  const lastUses = findLastUses(nodes, order, outputs);
  const tiles = outputs.map(({ encoding }) => allocateTile(encoding.type));
  const samplers = new Map<string, number>();
  const slots = new Map<NodeId, number>();
  const freeSlots: number[] = [];
  const code: number[] = [];
  const emit = (opcode: number, result: number, operands: NodeId[], data: number): void => {
    const [a = result, b = a, c = a] = operands.map((id) => slots.get(id));
    code.push(opcode, result, a, b, c, data);
  };

  for (const id of order) {
    const node = at(nodes, id);
    const slot =
      node.op === 'constant' ? allocateConstantSlot(Number(node.value)) : (freeSlots.pop() ?? allocateRowSlot());
    slots.set(id, slot);
    if (node.op !== 'constant') {
      const data =
        node.op === 'band' ? allocateSampler() : node.op === 'curve' ? workspace().storeFloats(node.table) : 0;
      if (node.op === 'band') samplers.set(node.name, data);
      emit(OPCODES[node.op], slot, operandsOf(node), data);
    }

    const read = new Set(operandsOf(node));
    for (const [index, { value, keep, encoding }] of outputs.entries()) {
      if (Math.max(value, keep) !== id) continue;
      const opcode = encoding.type === 'int16' ? layout.OP_STORE_INT16 : layout.OP_STORE_FLOAT32;
      emit(opcode, 0, [value, keep], storeOutputData(at(tiles, index), encoding));
      read.add(value).add(keep);
    }
    for (const operand of read) {
      if (lastUses.get(operand) === id && at(nodes, operand).op !== 'constant') freeSlots.push(slots.get(operand) ?? 0);
    }
  }

  const address = workspace().storeWords(code);
  const instructions = code.length / layout.INSTRUCTION_WORDS;
  return {
    samplers,
    tiles,
    run: (columns, firstRow, endRow) =>
      workspace().kernels.runProgram(address, instructions, columns, firstRow, endRow),
  };
}
