// Node has its own Zstandard only from version 22.15.
import { ZSTDDecoder } from 'zstddec';

const decoder = new ZSTDDecoder();
await decoder.init();

export function decodeZstd(compressed: Uint8Array, capacity: number): Uint8Array {
  const bytes = decoder.decode(compressed, capacity);
  // The decoder reports a fault only by giving nothing.
  if (bytes.length === 0 || bytes.length > capacity) throw new Error('it is not valid Zstandard data');
  return bytes;
}
