import { CorruptRasterError, errorMessage, InvalidInputError } from '../errors.ts';
import { inflate } from '../kernels/inflate.ts';
import { workspace } from '../kernels/workspace.ts';
import type { Codec } from './codecs/codec.ts';
import { decodeLzw } from './codecs/lzw.ts';
import { decodePackBits } from './codecs/pack-bits.ts';
import { blockRect, blockRowBytes, type ImageFormat } from './image.ts';
import { COMPRESSION } from './tags.ts';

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

/** Each row starts on a new byte. */
function unpackBits(packed: Uint8Array, samplesPerRow: number): Uint8Array {
  const packedRow = Math.ceil(samplesPerRow / 8);
  const samples = new Uint8Array(Math.floor(packed.length / packedRow) * samplesPerRow);
  for (let row = 0, i = 0; i < samples.length; row += packedRow) {
    for (let column = 0; column < samplesPerRow; column++) {
      samples[i++] = ((packed[row + (column >> 3)] ?? 0) >> (7 - (column & 7))) & 1;
    }
  }
  return samples;
}

function decompress(codec: Codec, format: ImageFormat, block: number, compressed: Uint8Array): Uint8Array {
  const rowBytes = blockRowBytes(format);
  try {
    const decoded = codec(compressed, rowBytes * format.blockHeight, format);
    const bytes = format.isBitmap ? unpackBits(decoded, rowBytes) : decoded;
    const { top, bottom } = blockRect(format, block);
    if (bytes.length < (bottom - top) * rowBytes) throw new Error(`it holds only ${bytes.length} bytes`);
    return workspace().hold(bytes);
  } catch (cause) {
    const fault = `block ${block} does not decode (${errorMessage(cause)})`;
    throw new CorruptRasterError(`${format.name} is corrupt: ${fault}. Download it again.`, { cause });
  }
}

/** Gives a block's rows in the workspace, still with their predictor and byte order. */
export type Decompressor = (block: number, compressed: Uint8Array) => Uint8Array;

/** The rarer codecs are loaded only when a file needs them. */
export async function loadDecompressor(format: ImageFormat): Promise<Decompressor> {
  const codec = await CODECS[format.compression]?.();
  if (codec) return (block, compressed) => decompress(codec, format, block, compressed);
  throw new InvalidInputError(
    `${format.name} uses TIFF compression ${format.compression}, which is not read. Rewrite it: gdal_translate -of COG.`,
  );
}
