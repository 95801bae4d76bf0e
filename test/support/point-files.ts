// Writes LAS files, and LAZ files out of the chunks of others.
import { differenceModels, MODELLED_BITS } from '#core/lidar/adaptive-models.ts';

/** `points` gives [x, y, z, class] from an index. Coordinates are stored in hundredths. */
export function lasBytes(count, points, { format = 1, epsg = 32636, wkt }) {
  const recordBytes = format < 6 ? 28 : 30;
  const content = wkt ? Buffer.from(wkt) : Buffer.from(Uint16Array.of(1, 1, 0, 1, 3072, 0, 1, epsg).buffer);
  const headerBytes = format < 6 ? 227 : 375;
  const start = headerBytes + 54 + content.length;
  const file = Buffer.alloc(start + count * recordBytes);
  const bounds = [-Infinity, Infinity, -Infinity, Infinity];
  for (let n = 0; n < count; n++) {
    const [x, y, z, kind] = points(n);
    for (const [axis, value] of [x, y, z].entries())
      file.writeInt32LE(Math.round(100 * value), start + n * recordBytes + 4 * axis);
    file[start + n * recordBytes + 14] = 1;
    file[start + n * recordBytes + (format < 6 ? 15 : 16)] = kind;
    for (const [i, value] of [x, x, y, y].entries()) bounds[i] = (i % 2 ? Math.min : Math.max)(bounds[i], value);
  }
  file.write('LASF');
  file.set([1, format < 6 ? 2 : 4], 24);
  file.writeUInt16LE(headerBytes, 94);
  file.writeUInt32LE(start, 96);
  file.set([1, 0, 0, 0, format, recordBytes], 100);
  file.writeUInt32LE(count, format < 6 ? 107 : 247);
  for (const [i, value] of [0.01, 0.01, 0.01, 0, 0, 0, ...bounds].entries()) file.writeDoubleLE(value, 131 + 8 * i);
  file.write('LASF_Projection', headerBytes + 2);
  file.writeUInt16LE(wkt ? 2112 : 34735, headerBytes + 18);
  file.writeUInt16LE(content.length, headerBytes + 20);
  content.copy(file, headerBytes + 54);
  return file;
}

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
