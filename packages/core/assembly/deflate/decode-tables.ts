// A table is indexed by the stream's next bits. An entry is a word: the bits that its code and extra
// bits take (6 bits), the bits of its code alone (6), its kind (4), and its value (16).
// An entry of 0 means a longer code, or none.
import {
  add,
  DISTANCES,
  END_OF_BLOCK,
  FIRST_LENGTH,
  get,
  LONGEST_MATCH_SYMBOL,
  MAX_CODE_BITS,
  reverseBits,
  set,
} from './alphabet';

export const TOTAL_BITS: i32 = 63;
export const CODE_BITS_SHIFT: i32 = 6;
export const LITERAL: i32 = 1 << 12;
export const NUMBER: i32 = 1 << 13;
export const END: i32 = 1 << 14;

// After its entries, a table keeps how many codes have each length, and all entries in the order of their codes.
const COUNT_WORDS = MAX_CODE_BITS + 1;
export const TABLE_TAIL_BYTES: i32 = (COUNT_WORDS + 288) * 4;

function literalOrLengthEntry(symbol: i32): i32 {
  if (symbol < END_OF_BLOCK) return (symbol << 16) | LITERAL;
  if (symbol === END_OF_BLOCK) return END;
  if (symbol >= LONGEST_MATCH_SYMBOL) return symbol === LONGEST_MATCH_SYMBOL ? (258 << 16) | NUMBER : 0;
  const step = symbol - FIRST_LENGTH;
  const extra = max((step >> 2) - 1, 0);
  return ((3 + ((step - extra * 4) << extra)) << 16) | extra | NUMBER;
}

function distanceEntry(symbol: i32): i32 {
  const extra = max((symbol >> 1) - 1, 0);
  return symbol < DISTANCES ? ((1 + ((symbol - extra * 2) << extra)) << 16) | extra | NUMBER : 0;
}

const nextPlace: usize = memory.data(COUNT_WORDS * 4, 4);

/** Returns false for lengths that no prefix code can have. */
export function buildTable(table: usize, indexBits: i32, lengths: usize, symbols: i32, areDistances: bool): bool {
  const counts = table + ((<usize>4) << indexBits);
  const sorted = counts + COUNT_WORDS * 4;
  memory.fill(counts, 0, COUNT_WORDS * 4);
  for (let symbol = 0; symbol < symbols; symbol++) add(counts, load<u8>(lengths + symbol), 1);

  for (let length = 1, place = 0, unused = 1; length <= MAX_CODE_BITS; length++) {
    unused = unused * 2 - get(counts, length);
    if (unused < 0) return false;
    set(nextPlace, length, place);
    place += get(counts, length);
  }
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = <i32>load<u8>(lengths + symbol);
    if (length === 0) continue;
    set(
      sorted,
      get(nextPlace, length),
      (areDistances ? distanceEntry(symbol) : literalOrLengthEntry(symbol)) + length + (length << CODE_BITS_SHIFT),
    );
    add(nextPlace, length, 1);
  }

  // The table for each length is that for the one before, twice over, with the new codes set in.
  set(table, 0, 0);
  for (let length = 1, code = 0, place = 0; length <= indexBits; length++, code <<= 1) {
    const half = (<usize>2) << length;
    memory.copy(table + half, table, half);
    for (let n = get(counts, length); n > 0; n--) set(table, reverseBits(code++, length), get(sorted, place++));
  }
  return true;
}

const LONGEST_WITHOUT_EXTRA_BITS: i32 = 10;
/** A match too long for the hot loop, which stops at it. */
const UNCOMMON: i32 = 255;

/** The length of the short match that an entry stands for, or 0. */
// @inline
function shortLength(entry: i32): i32 {
  return (entry >> 16) & -(<i32>((entry & NUMBER) !== 0) & <i32>(entry >> 16 <= LONGEST_WITHOUT_EXTRA_BITS));
}

/**
 * Joins a literal with the literal or short match after it, where both codes fit the index. A step is
 * four bytes: two literals, how many of them count, and a match's length. `taken` has the bits of each.
 */
export function buildSteps(steps: usize, taken: usize, table: usize, indexBits: i32): void {
  for (let index = 0; index < 1 << indexBits; index++) {
    const first = get(table, index);
    const bits = first & TOTAL_BITS;
    const second = get(table, index >> bits);
    const isLiteral = <i32>((first & LITERAL) !== 0);
    const fits = -(isLiteral & <i32>(bits + (second & TOTAL_BITS) <= indexBits));
    const secondLiteral = <i32>((second & LITERAL) !== 0) & fits;
    const alone = shortLength(first);
    const length = select<i32>(shortLength(second) & fits, select<i32>(alone, UNCOMMON, alone), isLiteral);
    store<u8>(taken + index, bits + select<i32>(second & TOTAL_BITS & fits, 0, secondLiteral | length));
    set(
      steps,
      index,
      ((first >> 16) & 255) | ((second >> 8) & 0xff00) | ((isLiteral + secondLiteral) << 16) | (length << 24),
    );
  }
}

/** For a code that is longer than the table's index. Returns 0 if the bits begin no code. */
export function findLongCode(table: usize, indexBits: i32, bits: u64): i32 {
  const counts = table + ((<usize>4) << indexBits);
  for (let length = 1, rank = 0, place = 0; length <= MAX_CODE_BITS; length++) {
    rank = rank * 2 + (<i32>(bits >> (length - 1)) & 1);
    const count = get(counts, length);
    if (rank < count) return get(counts + COUNT_WORDS * 4, place + rank);
    rank -= count;
    place += count;
  }
  return 0;
}
