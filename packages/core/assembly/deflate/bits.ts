// Writes bits low end first. Each write stores eight bytes, so the target needs that much slack.
let cursor: usize = 0;
let pending: u64 = 0;
let pendingBits: u64 = 0;

export function startBits(target: usize): void {
  cursor = target;
  pending = 0;
  pendingBits = 0;
}

/** Returns the address after the last byte. */
export function finishBits(): usize {
  return cursor + (pendingBits > 0 ? 1 : 0);
}

// @inline
export function writeBits(value: u64, count: u64): void {
  const bits = pending | (value << pendingBits);
  const total = pendingBits + count;
  store<u64>(cursor, bits);
  cursor += <usize>(total >> 3);
  pending = bits >> (total & 56);
  pendingBits = total & 7;
}

// @inline
function literalCode(codes: usize, byte: u8): u64 {
  return load<u32>(codes + <usize>byte * 4);
}

/** The hot loop. Codes are 14 bits at most, so four of them fit one store; shifts use only a code's low six bits. */
export function writeLiterals(codes: usize, from: usize, to: usize): void {
  let target = cursor;
  let bits = pending;
  let count = pendingBits;
  let at = from;
  for (; at + 4 <= to; at += 4) {
    const a = literalCode(codes, load<u8>(at));
    const b = literalCode(codes, load<u8>(at, 1));
    const c = literalCode(codes, load<u8>(at, 2));
    const d = literalCode(codes, load<u8>(at, 3));
    const first = (a >> 8) | ((b >> 8) << a);
    const second = (c >> 8) | ((d >> 8) << c);
    bits |= (first | (second << (a + b))) << count;
    count += (a + b + c + d) & 63;
    store<u64>(target, bits);
    target += <usize>(count >> 3);
    bits >>= count & 56;
    count &= 7;
  }
  cursor = target;
  pending = bits;
  pendingBits = count;
  for (; at < to; at++) {
    const code = literalCode(codes, load<u8>(at));
    writeBits(code >> 8, code & 63);
  }
}
