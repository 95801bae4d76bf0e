// Writes a LAZ file out of the chunks of others.
import { differenceModels, MODELLED_BITS } from '../../packages/methods/src/lidar/adaptive-models.ts';

function encodeChunkTable(chunks) {
  const { sizes, bySize } = differenceModels();
  let [low, length, bytes] = [0n, 2 ** 32 - 1, 4];
  const narrow = (start, size) => {
    [low, length] = [low + BigInt(start), size];
    for (; length < 2 ** 24; bytes++) [low, length] = [low << 8n, length * 256];
  };
  const put = (model, symbol) => {
    const unit = Math.floor(length / 2 ** model.bits);
    const [start, end = length] = model.starts.slice(symbol, symbol + 2).map((odds) => odds * unit);
    narrow(start, end - start);
    model.learn(symbol);
  };
  for (const [n, chunk] of chunks.entries()) {
    for (const [context, key] of ['count', 'bytes'].entries()) {
      const difference = chunk[key] - (chunks[n - 1]?.[key] ?? 0);
      const size = 32 - Math.clz32(difference <= 0 ? -difference : difference - 1);
      const code = size === 0 ? difference : difference < 0 ? difference + 2 ** size - 1 : difference - 1;
      const rest = Math.max(0, size - MODELLED_BITS);
      put(sizes[context], size);
      put(bySize[size], code >> rest);
      if (rest > 0) narrow((code % 2 ** rest) * Math.floor(length / 2 ** rest), Math.floor(length / 2 ** rest));
    }
  }
  return Buffer.from((low + BigInt(length >>> 1)).toString(16).padStart(2 * bytes, '0'), 'hex');
}

/** A LAZ file with `file`'s header, and chunks of varying size, each with its `data`. */
export function lazBytes(file, head, chunks) {
  const count = chunks.reduce((total, chunk) => total + chunk.count, 0);
  const body = Buffer.concat([head.subarray(0, file.pointsStart + 8), ...chunks.map(({ data }) => data)]);
  body.writeUInt32LE(count, 107);
  body.writeUInt32LE(2 ** 32 - 1, body.indexOf('laszip encoded') + 52 + 12);
  body.writeBigInt64LE(BigInt(body.length), file.pointsStart);
  return Buffer.concat([
    body,
    Buffer.from(Uint32Array.of(0, chunks.length).buffer),
    encodeChunkTable(chunks),
    Buffer.alloc(4),
  ]);
}
