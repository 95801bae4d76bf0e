const NO_OPERATION = 128;

/** TIFF 6.0, section 9: each count is followed by that many bytes, or by one byte to repeat. */
export function decodePackBits(compressed: Uint8Array, capacity: number): Uint8Array {
  const output = new Uint8Array(capacity);
  let written = 0;
  for (let read = 0; read < compressed.length - 1 && written < capacity; ) {
    const header = compressed[read++] ?? NO_OPERATION;
    if (header < NO_OPERATION) {
      const literal = compressed.subarray(read, read + Math.min(header + 1, capacity - written));
      output.set(literal, written);
      read += literal.length;
      written += literal.length;
    } else if (header > NO_OPERATION) {
      // As a signed byte n, the header asks for 1 - n copies.
      output.fill(compressed[read++] ?? 0, written, written + 257 - header);
      written += 257 - header;
    }
  }
  return output.subarray(0, written);
}
