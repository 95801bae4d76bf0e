import { CorruptRasterError, errorMessage, InvalidInputError, LimitError } from '../errors.ts';
import { inflate } from '../kernels/inflate.ts';
import { workspace } from '../kernels/workspace.ts';
import type { Codec } from './codecs/codec.ts';
import { decodeLzw } from './codecs/lzw.ts';
import { decodePackBits } from './codecs/pack-bits.ts';
import { blockRows, type ImageFormat, storedRowBytes } from './image.ts';
import { REWRITE } from './remedies.ts';
import { COMPRESSION } from './tags.ts';

/** None is geotiff's: geotiff-faults.test.ts shows the reason for each. */
const CODECS: Readonly<Record<number, () => Codec | Promise<Codec>>> = {
  [COMPRESSION.none]: () => (bytes) => bytes,
  [COMPRESSION.deflate]: () => inflate,
  [COMPRESSION.oldDeflate]: () => inflate,
  [COMPRESSION.lzw]: () => decodeLzw,
  [COMPRESSION.packBits]: () => decodePackBits,
  [COMPRESSION.zstd]: async () => (await import('./codecs/zstd.ts')).decodeZstd,
  [COMPRESSION.lerc]: async () => (await import('./codecs/lerc.ts')).decodeLerc,
  [COMPRESSION.jpeg]: async () => (await import('./codecs/jpeg.ts')).decodeJpeg,
};

/** These decode whole samples rather than bytes, and know nothing of packing. */
const SAMPLE_CODECS: Readonly<Record<number, string>> = { [COMPRESSION.jpeg]: 'JPEG', [COMPRESSION.lerc]: 'LERC' };

function decompress(format: ImageFormat, block: number, decode: (capacity: number) => Uint8Array): Uint8Array {
  const rowBytes = storedRowBytes(format);
  try {
    const bytes = decode(rowBytes * format.blockHeight);
    if (bytes.length < blockRows(format, block) * rowBytes) throw new Error(`it holds only ${bytes.length} bytes`);
    return workspace().hold(bytes);
  } catch (cause) {
    if (cause instanceof LimitError) throw cause;
    const fault = `block ${block} does not decode (${errorMessage(cause)})`;
    throw new CorruptRasterError(`${format.name} is corrupt: ${fault}. Download it again.`, { cause });
  }
}

/**
 * Gives a block's rows in the workspace, still with their predictor, byte order and packing.
 * A slow codec keeps a block of which only a part is wanted, since the rest is likely to be wanted soon.
 */
export type Decompressor = (block: number, compressed: Uint8Array, isPartlyUsed?: boolean) => Uint8Array;

/** The rarer codecs are loaded only when a file needs them. */
export async function loadDecompressor(format: ImageFormat): Promise<Decompressor> {
  const { jpeg2000 } = format;
  if (jpeg2000) {
    const { decodeTile } = await import('../jpeg2000/decode-tile.ts');
    return (block, stored, keep = false) =>
      decompress(format, block, () => decodeTile(format, jpeg2000, { block, stored, keep }));
  }
  if (format.packedBits && format.compression in SAMPLE_CODECS) {
    throw new InvalidInputError(
      `${format.name} is ${format.packedBits}-bit ${SAMPLE_CODECS[format.compression]}, which is not read. Rewrite it: gdal_translate -of COG -co COMPRESS=DEFLATE.`,
    );
  }
  const codec = await CODECS[format.compression]?.();
  if (codec) return (block, compressed) => decompress(format, block, (capacity) => codec(compressed, capacity, format));
  throw new InvalidInputError(
    `${format.name} uses TIFF compression ${format.compression}, which is not read. ${REWRITE}`,
  );
}
