/** A LAS file. `points` gives [x, y, z, class] from an index. Coordinates are stored in hundredths. */
export function lasBytes(
  count: number,
  points: (index: number) => number[],
  { format = 1, epsg = 32636, wkt = '', verticalEpsg = 0, unit = 9001 } = {},
): Buffer {
  const recordBytes = format < 6 ? 28 : 30;
  const keys = Uint16Array.of(1, 1, 0, 3, 3072, 0, 1, epsg, 3076, 0, 1, unit, 4096, 0, 1, verticalEpsg);
  const content = wkt ? Buffer.from(wkt) : Buffer.from(keys.buffer);
  const headerBytes = format < 6 ? 227 : 375;
  const start = headerBytes + 54 + content.length;
  const file = Buffer.alloc(start + count * recordBytes);
  const bounds = [-Infinity, Infinity, -Infinity, Infinity];
  for (let n = 0; n < count; n++) {
    const [x = 0, y = 0, z = 0, kind = 0] = points(n);
    for (const [axis, value] of [x, y, z].entries())
      file.writeInt32LE(Math.round(100 * value), start + n * recordBytes + 4 * axis);
    file[start + n * recordBytes + 14] = 1;
    file[start + n * recordBytes + (format < 6 ? 15 : 16)] = kind;
    for (const [i, value] of [x, x, y, y].entries())
      bounds[i] = (i % 2 ? Math.min : Math.max)(bounds[i] ?? value, value);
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
