// Deflate's symbols (RFC 1951, 3.2.5 to 3.2.7), and word tables, for the encoder and the decoder.
export const END_OF_BLOCK = 256;
export const FIRST_LENGTH = 257;
export const LONGEST_MATCH_SYMBOL = 285;
export const SYMBOLS = 286;
export const DISTANCES = 30;
export const MAX_CODE_BITS = 15;

export const LENGTH_SYMBOLS = 19;
export const REPEAT_PREVIOUS = 16;
export const SHORT_ZERO_RUN = 17;
export const LONG_ZERO_RUN = 18;
export const LENGTH_ORDER: usize = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

// @inline
export function get(table: usize, index: i32): i32 {
  return load<i32>(table + <usize>index * 4);
}

// @inline
export function set(table: usize, index: i32, value: i32): void {
  store<i32>(table + <usize>index * 4, value);
}

// @inline
export function add(table: usize, index: i32, amount: i32): void {
  set(table, index, get(table, index) + amount);
}

/** Codes are written from their high bit, into a stream that fills from its low one. */
// @inline
export function reverseBits(code: i32, length: i32): i32 {
  let bits = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  bits = ((bits & 0x3333) << 2) | ((bits >> 2) & 0x3333);
  bits = ((bits & 0x0f0f) << 4) | ((bits >> 4) & 0x0f0f);
  return (((bits & 0xff) << 8) | (bits >> 8)) >> (16 - length);
}
