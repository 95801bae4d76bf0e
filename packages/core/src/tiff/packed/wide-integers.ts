import { type ImageFormat, rowSamples, storedBits, storedRowBytes } from '../image.ts';

/** geotiff does not unpack 24 bits at all, and loses the end of any sample that touches five bytes. */
export const WIDE_DEPTHS: readonly number[] = [24, 27, 29, 30, 31];

export function unpackWideIntegers(stored: Uint8Array, rows: number, format: ImageFormat): Uint8Array {
  const [bits, width, rowBytes] = [storedBits(format), rowSamples(format), storedRowBytes(format)];
  const bytes = Buffer.from(stored.buffer);
  // GDAL puts the high bits first at every depth. At 24, libtiff then swaps the bytes of a big-endian file.
  const isSwapped = bits === 24 && !format.littleEndian;
  const samples = new Uint32Array(rows * width);
  for (let row = 0, i = 0; row < rows; row++) {
    for (let bit = 0; bit < width * bits; bit += bits) {
      const [first, skipped] = [row * rowBytes + (bit >>> 3), bit & 7];
      const word = isSwapped ? bytes.readUIntLE(first, 3) << 8 : bytes.readUIntBE(first, 3) << 8;
      const rest = (((bytes[first + 3] ?? 0) << 8) | (bytes[first + 4] ?? 0)) >>> (8 - skipped);
      samples[i++] = ((word << skipped) | rest) >>> (32 - bits);
    }
  }
  return new Uint8Array(samples.buffer);
}
