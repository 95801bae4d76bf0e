// By libjpeg-turbo, as in GDAL: JPEG decoders differ in their pixels.

import jpegTurbo from '@cwasm/jpeg-turbo';
import type { ImageFormat } from '../image.ts';

const MARKER_BYTES = 2;
/** Start of frame: baseline, extended and progressive. The size follows the marker, a length and the precision. */
const FRAME_MARKERS = [0xffc0, 0xffc1, 0xffc2];

function frameSize(jpeg: Buffer): { width: number; height: number } {
  let segment = MARKER_BYTES;
  while (!FRAME_MARKERS.includes(jpeg.readUInt16BE(segment)))
    segment += MARKER_BYTES + jpeg.readUInt16BE(segment + MARKER_BYTES);
  return { height: jpeg.readUInt16BE(segment + 5), width: jpeg.readUInt16BE(segment + 7) };
}

export function decodeJpeg(compressed: Uint8Array, _capacity: number, format: ImageFormat): Uint8Array {
  const { codecData: tables, samplesPerPixel } = format;
  // The tables that all blocks share are a JPEG of their own. Joined, the two lose an end and a start.
  const jpeg = Buffer.concat(
    tables.length > 0 ? [Buffer.from(tables.slice(0, -MARKER_BYTES)), compressed.subarray(MARKER_BYTES)] : [compressed],
  );
  const { width, height } = frameSize(jpeg);
  if (
    width !== format.blockWidth ||
    height > format.blockHeight ||
    ![1, 3].includes(samplesPerPixel) ||
    format.sampleType !== 'uint8'
  ) {
    throw new Error(`its JPEG is ${width} × ${height}, for ${samplesPerPixel} samples of ${format.sampleType}`);
  }
  const rgba = jpegTurbo.decode(jpeg).data;
  return Uint8Array.from(
    { length: width * height * samplesPerPixel },
    (_, i) => rgba[Math.floor(i / samplesPerPixel) * 4 + (i % samplesPerPixel)] ?? 0,
  );
}
