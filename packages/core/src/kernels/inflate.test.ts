import { constants, deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compressibleBytes } from '../../../../test/support/arbitraries.ts';
import { inflate } from './inflate.ts';
import { workspace } from './workspace.ts';

function orFault(decode) {
  try {
    return Buffer.from(decode()).toString('base64');
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) throw error;
    return 'fault';
  }
}
const ours = (stream, capacity) => orFault(() => workspace().scoped(() => inflate(stream, capacity)));

const settings = fc.record({
  level: fc.constantFrom(0, 1, 6, 9),
  memLevel: fc.constantFrom(1, 9),
  windowBits: fc.constantFrom(9, 15),
  strategy: fc.constantFrom(
    constants.Z_DEFAULT_STRATEGY,
    constants.Z_FILTERED,
    constants.Z_HUFFMAN_ONLY,
    constants.Z_RLE,
    constants.Z_FIXED,
  ),
});

test('inflates whatever zlib deflates, and refuses it in one byte less of room', () => {
  fc.assert(
    fc.property(compressibleBytes, settings, (data, options) => {
      const stream = deflateSync(data, options);
      return (
        ours(stream, data.length) === data.toString('base64') &&
        (data.length === 0 || ours(stream, data.length - 1) === 'fault')
      );
    }),
    { numRuns: 600 },
  );
});

test('a damaged stream is refused or decoded as zlib does, and nothing is written past its room', () => {
  const damage = fc.array(fc.tuple(fc.oneof(fc.nat(80), fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(compressibleBytes, settings, damage, fc.nat(3), (data, options, changes, cut) => {
      const whole = deflateSync(data, options);
      const stream = whole.subarray(0, whole.length - (cut === 0 ? changes[0][1] % whole.length : 0));
      for (const [place, value] of changes) stream[2 + (place % stream.length)] = value;
      const reference = orFault(() => inflateSync(stream, { maxOutputLength: data.length + 1 }));

      const space = workspace();
      const result = space.scoped(() => {
        const source = space.hold(stream).byteOffset;
        const [target, fence] = [space.allocate(data.length + 1), space.allocate(4096)];
        space.bytes(fence, 4096).fill(7);
        const length = space.kernels.inflate(target, data.length + 1, source, stream.length);
        expect(space.bytes(fence, 4096).every((byte) => byte === 7)).toBe(true);
        return length < 0 ? 'fault' : Buffer.from(space.bytes(target, length)).toString('base64');
      });
      // zlib also refuses a few harmless oddities, such as a code with gaps that the data never uses.
      return result === reference || (reference === 'fault' && result === data.toString('base64'));
    }),
    { numRuns: 1500 },
  );
});
