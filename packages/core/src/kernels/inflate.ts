import { workspace } from './workspace.ts';

/** Decodes a zlib stream of at most `capacity` bytes. The result lies in the workspace. */
export function inflate(compressed: Uint8Array, capacity: number): Uint8Array {
  const space = workspace();
  const source = space.hold(compressed);
  const [sourceAddress, sourceLength] = [source.byteOffset, source.length];
  const target = space.allocate(capacity);
  const length = space.kernels.inflate(target, capacity, sourceAddress, sourceLength);
  if (length < 0) throw new Error('it is not valid Deflate data of that size');
  return space.bytes(target, length);
}
