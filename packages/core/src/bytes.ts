/** As `target.set`, which goes byte by byte when either side is shared memory. Filling with a buffer is one memcpy. */
export function copyBytes(source: Uint8Array, target: Uint8Array, offset = 0): void {
  if (source.length > 0)
    Buffer.from(target.buffer, target.byteOffset, target.length).fill(source, offset, offset + source.length);
}
