// TIFF 6.0, section 13. By hand, because the npm decoders grow their output without bound.
const CLEAR = 256;
const END = 257;
const FIRST_ENTRY = 258;
/** Codes have at most 12 bits. */
const MAX_ENTRIES = 4096;

/** Each entry of the table is a stretch of what has already been decoded, so it needs only a start and a length. */
export function decodeLzw(compressed: Uint8Array, capacity: number): Uint8Array {
  const output = new Uint8Array(capacity);
  const starts = new Int32Array(MAX_ENTRIES);
  const lengths = new Int32Array(MAX_ENTRIES);
  let [written, entries, previousLength] = [0, FIRST_ENTRY, 0];

  for (let bit = 0; written < capacity; ) {
    // TIFF widens its codes one entry early.
    const width = Math.min(12, 32 - Math.clz32(entries + (previousLength > 0 ? 1 : 0)));
    if (bit + width > compressed.length * 8) break;
    const byte = bit >>> 3;
    const window = ((compressed[byte] ?? 0) << 16) | ((compressed[byte + 1] ?? 0) << 8) | (compressed[byte + 2] ?? 0);
    const code = (window >> (24 - width - (bit & 7))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [entries, previousLength] = [FIRST_ENTRY, 0];
      continue;
    }

    // Some writers go on past a full table without clearing it.
    if (previousLength > 0 && entries < MAX_ENTRIES) {
      starts[entries] = written - previousLength;
      lengths[entries++] = previousLength + 1;
    }
    if (code >= entries) throw new Error(`LZW code ${code} is not in its table`);
    previousLength = code < CLEAR ? 1 : (lengths[code] ?? 0);
    if (code < CLEAR) output[written++] = code;
    else
      for (let from = starts[code] ?? 0, end = Math.min(capacity, written + previousLength); written < end; )
        output[written++] = output[from++] ?? 0;
  }
  return output.subarray(0, written);
}
