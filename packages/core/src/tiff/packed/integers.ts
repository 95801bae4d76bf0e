import { type ImageFormat, rowSamples, storedBits } from '../image.ts';
import { SAMPLE_FORMAT } from '../tags.ts';
import { geotiffStrip } from './geotiff-strip.ts';

const ALREADY_DECOMPRESSED = { decode: async (bytes: ArrayBufferLike): Promise<ArrayBufferLike> => bytes };

/** Not by `readRasters`, which is slower, and wrong for interleaved bands and for big-endian files at these depths. */
export async function unpackIntegers(stored: Uint8Array, rows: number, format: ImageFormat): Promise<Uint8Array> {
  const strip = geotiffStrip({
    width: rowSamples(format),
    rows,
    bits: storedBits(format),
    sampleFormat: SAMPLE_FORMAT.uint,
    bytes: stored.buffer,
  });
  return new Uint8Array((await strip.getTileOrStrip(0, 0, 0, ALREADY_DECOMPRESSED)).data);
}
