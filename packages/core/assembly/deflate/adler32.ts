/** The largest prime under 2¹⁶. */
const MODULUS: u64 = 65521;
/** Few enough bytes that no 32-bit lane overflows. */
const RUN_BYTES: usize = 4096;

// @inline
function total(x: v128): u64 {
  const pairs = i32x4.add(x, i64x2.shuffle(x, x, 1, 0));
  return <u64>(<u32>i32x4.extract_lane(pairs, 0)) + <u32>i32x4.extract_lane(pairs, 1);
}

/** The checksum that ends a zlib stream (RFC 1950). */
export function adler32(data: usize, bytes: usize): u32 {
  let a: u64 = 1;
  let b: u64 = 0;
  let at = data;
  const end = data + bytes;
  // Within a vector, byte i adds to b 16 - i times.
  const evenWeights = i16x8(16, 14, 12, 10, 8, 6, 4, 2);
  const oddWeights = i16x8(15, 13, 11, 9, 7, 5, 3, 1);

  while (end - at >= 16) {
    const run = min(RUN_BYTES, (end - at) & ~15);
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    // Each lane takes at most 256 bytes, which fits 16 bits.
    let evens = sums;
    let odds = sums;
    for (const runEnd = at + run; at < runEnd; at += 16) {
      const x = v128.load(at);
      const even = v128.and(x, i16x8.splat(255));
      const odd = i16x8.shr_u(x, 8);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_s(i16x8.add(even, odd)));
      evens = i16x8.add(evens, even);
      odds = i16x8.add(odds, odd);
    }
    const weighted = i32x4.add(
      i32x4.add(i32x4.extmul_low_i16x8_u(evens, evenWeights), i32x4.extmul_high_i16x8_u(evens, evenWeights)),
      i32x4.add(i32x4.extmul_low_i16x8_u(odds, oddWeights), i32x4.extmul_high_i16x8_u(odds, oddWeights)),
    );
    b = (b + a * run + 16 * total(earlierSums) + total(weighted)) % MODULUS;
    a = (a + total(sums)) % MODULUS;
  }
  for (; at < end; at++) {
    a = (a + load<u8>(at)) % MODULUS;
    b = (b + a) % MODULUS;
  }
  return <u32>((b << 16) | a);
}
