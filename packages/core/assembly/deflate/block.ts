// One Deflate block with its own Huffman codes (RFC 1951, 3.2.5 and 3.2.7).

import {
  add,
  DISTANCES,
  END_OF_BLOCK,
  FIRST_LENGTH,
  get,
  LENGTH_ORDER,
  LENGTH_SYMBOLS,
  LONG_ZERO_RUN,
  LONGEST_MATCH_SYMBOL,
  SHORT_ZERO_RUN,
  SYMBOLS,
  set,
} from './alphabet';
import { writeBits, writeLiterals } from './bits';
import { buildCodes } from './huffman';
import { MATCH_BYTES, MAX_LENGTH } from './matches';

/** With more literals than this, they are counted from samples: 8 bytes in 72, which drift across the columns. */
const SAMPLED_ABOVE: usize = 32_768;
const SAMPLE_BYTES: usize = 8;
const SAMPLE_STEP: usize = 72;

// Distances follow the literals and lengths in both tables, as they do in the block's header.
const counts: usize = memory.data((SYMBOLS + DISTANCES) * 4, 4);
const codes: usize = memory.data((SYMBOLS + DISTANCES) * 4, 4);
const oddCounts: usize = memory.data(256 * 4, 4);
const lengthCounts: usize = memory.data(LENGTH_SYMBOLS * 4, 4);
const lengthCodes: usize = memory.data(LENGTH_SYMBOLS * 4, 4);

/** RFC 1951's tables as arithmetic: each further extra bit serves four length symbols, or two distance symbols. */
// @inline
function lengthExtraBits(length: i32): i32 {
  return length === <i32>MAX_LENGTH ? 0 : max(29 - clz(length - 3), 0);
}

// @inline
function lengthSymbol(length: i32): i32 {
  const extra = lengthExtraBits(length);
  return length === <i32>MAX_LENGTH ? LONGEST_MATCH_SYMBOL : FIRST_LENGTH + extra * 4 + ((length - 3) >> extra);
}

// @inline
function distanceExtraBits(distance: i32): i32 {
  return max(30 - clz(distance - 1), 0);
}

// @inline
function distanceSymbol(distance: i32): i32 {
  const extra = distanceExtraBits(distance);
  return SYMBOLS + extra * 2 + ((distance - 1) >> extra);
}

/** Counts `SAMPLE_BYTES` of every `step`, beginning at `from`. Returns where the next sample would begin. */
// @inline
function countLiterals(from: usize, to: usize, step: usize): usize {
  const weight = <i32>(step / SAMPLE_BYTES);
  let at = from;
  for (; at + SAMPLE_BYTES <= to; at += step) {
    // Two tables, so that a run of one value does not wait on one counter.
    for (let i = at; i < at + SAMPLE_BYTES; i += 2) {
      add(counts, load<u8>(i), weight);
      add(oddCounts, load<u8>(i, 1), weight);
    }
  }
  if (at >= to) return at;
  for (let i = at; i < to; i++) add(counts, load<u8>(i), weight);
  return to + step - SAMPLE_BYTES;
}

export function literalBytes(bytes: usize, matches: usize, matchesEnd: usize): usize {
  let literals = bytes;
  for (let match = matches; match < matchesEnd; match += MATCH_BYTES) literals -= load<u16>(match, 4);
  return literals;
}

/** Chooses the codes for `data` with these matches, and returns about how many bits it will take. */
export function prepareBlock(data: usize, end: usize, matches: usize, matchesEnd: usize): i32 {
  memory.fill(counts, 0, (SYMBOLS + DISTANCES) * 4);
  memory.fill(oddCounts, 0, 256 * 4);
  let extraBits = 0;
  const sampled = literalBytes(end - data, matches, matchesEnd) > SAMPLED_ABOVE;
  const step = sampled ? SAMPLE_STEP : SAMPLE_BYTES;
  let at = data;
  for (let match = matches; match < matchesEnd; match += MATCH_BYTES) {
    const start = load<usize>(match);
    const length = <i32>load<u16>(match, 4);
    const distance = <i32>load<u16>(match, 6);
    at = countLiterals(at, start, step) + <usize>length;
    add(counts, lengthSymbol(length), 1);
    add(counts, distanceSymbol(distance), 1);
    extraBits += lengthExtraBits(length) + distanceExtraBits(distance);
  }
  countLiterals(at, end, step);
  // A byte that the samples missed may still occur.
  for (let byte = 0; byte < 256; byte++) add(counts, byte, get(oddCounts, byte) + <i32>sampled);
  set(counts, END_OF_BLOCK, 1);

  const distancesAt = <usize>SYMBOLS * 4;
  return (
    extraBits +
    buildCodes(codes, counts, SYMBOLS, 14) +
    buildCodes(codes + distancesAt, counts + distancesAt, DISTANCES, 15)
  );
}

// @inline
function writeSymbol(table: usize, symbol: i32, extra: i32, extraBits: i32): void {
  const code = <u64>get(table, symbol);
  writeBits((code >> 8) | ((<u64>(extra & ((1 << extraBits) - 1))) << code), (code & 63) + extraBits);
}

/** Goes through the code lengths with their zeros run together: once to count, then again to write. */
function walkCodeLengths(write: bool): void {
  for (let at = 0; at < SYMBOLS + DISTANCES; ) {
    let zeros = 0;
    // A short run is 3 to 10 zeros, and a long one 11 to 138.
    while (zeros < 138 && at + zeros < SYMBOLS + DISTANCES && get(codes, at + zeros) === 0) zeros++;
    const symbol = zeros >= 11 ? LONG_ZERO_RUN : zeros >= 3 ? SHORT_ZERO_RUN : get(codes, at) & 63;
    if (!write) add(lengthCounts, symbol, 1);
    else if (zeros >= 11) writeSymbol(lengthCodes, symbol, zeros - 11, 7);
    else if (zeros >= 3) writeSymbol(lengthCodes, symbol, zeros - 3, 3);
    else writeSymbol(lengthCodes, symbol, 0, 0);
    at += zeros >= 3 ? zeros : 1;
  }
}

function writeHeader(): void {
  memory.fill(lengthCounts, 0, LENGTH_SYMBOLS * 4);
  walkCodeLengths(false);
  buildCodes(lengthCodes, lengthCounts, LENGTH_SYMBOLS, 7);

  writeBits(0b101, 3); // The last block, with codes of its own.
  writeBits(SYMBOLS - FIRST_LENGTH, 5);
  writeBits(DISTANCES - 1, 5);
  writeBits(LENGTH_SYMBOLS - 4, 4);
  for (let i = 0; i < LENGTH_SYMBOLS; i++) writeBits(get(lengthCodes, load<u8>(LENGTH_ORDER + i)) & 7, 3);
  walkCodeLengths(true);
}

/** Writes the block that `prepareBlock` was last called for. */
export function writeBlock(data: usize, end: usize, matches: usize, matchesEnd: usize): void {
  writeHeader();
  let at = data;
  for (let match = matches; match < matchesEnd; match += MATCH_BYTES) {
    const start = load<usize>(match);
    const length = <i32>load<u16>(match, 4);
    const distance = <i32>load<u16>(match, 6);
    if (start > at) writeLiterals(codes, at, start);
    writeSymbol(codes, lengthSymbol(length), length - 3, lengthExtraBits(length));
    writeSymbol(codes, distanceSymbol(distance), distance - 1, distanceExtraBits(distance));
    at = start + <usize>length;
  }
  writeLiterals(codes, at, end);
  writeSymbol(codes, END_OF_BLOCK, 0, 0);
}
