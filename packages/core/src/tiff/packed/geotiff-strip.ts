import { GeoTIFFImage, ImageFileDirectory } from 'geotiff';
import { TAG } from '../tags.ts';

export interface Strip {
  /** In samples, so that interleaved bands pass for one wider band. */
  width: number;
  rows: number;
  bits: number;
  sampleFormat: number;
  bytes: ArrayBufferLike;
}

/**
 * Presents decompressed rows to geotiff as an image of one strip. It never sees the file's own header or
 * compressed bytes, so it can allocate only what our limits have passed.
 */
export function geotiffStrip({ width, rows, bits, sampleFormat, bytes }: Strip): GeoTIFFImage {
  const fields = new Map<number, number | number[]>([
    [TAG.width, width],
    [TAG.height, rows],
    [TAG.bitsPerSample, [bits]],
    [TAG.sampleFormat, [sampleFormat]],
    [TAG.stripOffsets, [0]],
    [TAG.stripByteCounts, [bytes.byteLength]],
  ]);
  return new GeoTIFFImage(new ImageFileDirectory(fields, new Map(), new Map(), 0), true, false, {
    fileSize: bytes.byteLength,
    fetch: async () => [bytes],
    fetchSlice: async (slice) => ({ ...slice, data: bytes }),
    close: async () => {},
  });
}
