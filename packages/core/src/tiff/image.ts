import { range } from '../arrays.ts';
import { CorruptRasterError, InvalidInputError } from '../errors.ts';
import { fullRect, intersect, isEmpty, type Rect } from '../geo/grid.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { type Directory, type TiffFile, tagNumbers } from './directories.ts';
import { COMPRESSION, PREDICTOR, SAMPLE_FORMAT, TAG } from './tags.ts';

export const SAMPLE_BYTES = {
  uint8: 1,
  int8: 1,
  uint16: 2,
  int16: 2,
  uint32: 4,
  int32: 4,
  float32: 4,
  float64: 8,
} as const;
export type SampleType = keyof typeof SAMPLE_BYTES;

/** How to turn an image's blocks, which are its tiles or strips, back into samples. */
export interface ImageFormat {
  /** For messages. */
  name: string;
  width: number;
  height: number;
  blockWidth: number;
  blockHeight: number;
  sampleType: SampleType;
  /** Eight pixels to a byte, as in masks. They are decoded to uint8. */
  isBitmap: boolean;
  /** Interleaved in each block. */
  samplesPerPixel: number;
  littleEndian: boolean;
  compression: number;
  predictor: number;
  /** What the codec needs beside the block: JPEG's tables, or LERC's parameters. */
  codecData: number[];
}

export interface Image {
  format: ImageFormat;
  /** By block, in row order. A length of 0 marks a sparse block, which holds only nodata. */
  offsets: number[];
  lengths: number[];
}

const REWRITE = 'Rewrite it: gdal_translate -of COG.';
const PREDICTED = new Set<number>([COMPRESSION.lzw, COMPRESSION.deflate, COMPRESSION.oldDeflate, COMPRESSION.zstd]);
const ROWS_PER_PIECE = 64;

function blocksAcross({ width, blockWidth }: ImageFormat): number {
  return Math.ceil(width / blockWidth);
}

export function blockRowBytes({ blockWidth, samplesPerPixel, sampleType }: ImageFormat): number {
  return blockWidth * samplesPerPixel * SAMPLE_BYTES[sampleType];
}

/** The pixels of the image that a block holds. */
export function blockRect(format: ImageFormat, block: number): Rect {
  const left = (block % blocksAcross(format)) * format.blockWidth;
  const top = Math.floor(block / blocksAcross(format)) * format.blockHeight;
  return intersect(fullRect(format), { left, top, right: left + format.blockWidth, bottom: top + format.blockHeight });
}

export function blocksUnder(format: ImageFormat, pixels: Rect): number[] {
  const inside = intersect(fullRect(format), pixels);
  if (isEmpty(inside)) return [];
  const columns = range(Math.floor(inside.left / format.blockWidth), Math.ceil(inside.right / format.blockWidth));
  const rows = range(Math.floor(inside.top / format.blockHeight), Math.ceil(inside.bottom / format.blockHeight));
  return rows.flatMap((row) => columns.map((column) => row * blocksAcross(format) + column));
}

function readSampleType(bits: number[], format: number, name: string): SampleType {
  const kind = Object.entries(SAMPLE_FORMAT).find(([, code]) => code === format)?.[0] ?? 'complex';
  const type = bits[0] === 1 ? 'uint8' : `${kind}${bits[0]}`;
  if (type in SAMPLE_BYTES && bits.every((size) => size === bits[0])) return type as SampleType;
  throw new InvalidInputError(
    `${name} has samples of type ${type}, which are not read. Convert it: gdal_translate -ot Float32.`,
  );
}

/** One uncompressed strip may hold a whole band. Its rows can be read a few at a time all the same. */
function splitPlainStrip(image: Image): Image {
  const { format, offsets, lengths } = image;
  const isPlain = format.compression === COMPRESSION.none && !format.isBitmap && offsets.length === 1;
  if (!isPlain || !lengths[0] || lengths[0] < format.height * blockRowBytes(format)) return image;
  const tops = range(0, Math.ceil(format.height / ROWS_PER_PIECE)).map((piece) => piece * ROWS_PER_PIECE);
  return {
    format: { ...format, blockHeight: ROWS_PER_PIECE },
    offsets: tops.map((top) => (offsets[0] ?? 0) + top * blockRowBytes(format)),
    lengths: tops.map((top) => Math.min(ROWS_PER_PIECE, format.height - top) * blockRowBytes(format)),
  };
}

function readFormat(directory: Directory, { littleEndian }: TiffFile, name: string): ImageFormat {
  const first = (tag: number, otherwise = 0): number => tagNumbers(directory, tag)[0] ?? otherwise;
  const [width, height, compression] = [first(TAG.width), first(TAG.height), first(TAG.compression, COMPRESSION.none)];
  enforceLimit(`${name}: pixels along a side`, Math.max(width, height), LIMITS.rasterSide, 'Cut it into tiles.');
  const bits = directory.has(TAG.bitsPerSample) ? tagNumbers(directory, TAG.bitsPerSample) : [1];
  const format: ImageFormat = {
    name,
    width,
    height,
    blockWidth: first(TAG.tileWidth, width),
    blockHeight: first(TAG.tileHeight, Math.min(height, first(TAG.rowsPerStrip, height))),
    sampleType: readSampleType(bits, first(TAG.sampleFormat, SAMPLE_FORMAT.uint), name),
    isBitmap: bits[0] === 1,
    samplesPerPixel: first(TAG.planarConfiguration, 1) === 1 ? first(TAG.samplesPerPixel, 1) : 1,
    littleEndian,
    compression,
    predictor: PREDICTED.has(compression) ? first(TAG.predictor, PREDICTOR.none) : PREDICTOR.none,
    codecData: tagNumbers(directory, compression === COMPRESSION.jpeg ? TAG.jpegTables : TAG.lercParameters),
  };
  const sizes = [width, height, format.blockWidth, format.blockHeight, format.samplesPerPixel];
  const predictors: number[] = format.isBitmap ? [PREDICTOR.none] : Object.values(PREDICTOR);
  if (!sizes.every((size) => Number.isInteger(size) && size > 0) || !predictors.includes(format.predictor)) {
    throw new CorruptRasterError(`${name} is corrupt: its sizes or its predictor are impossible. Download it again.`);
  }
  return format;
}

/** One image for a file with interleaved bands; one for each band where they are stored apart. */
export function readImages(directory: Directory, file: TiffFile, name: string): Image[] {
  const [bands = 1] = tagNumbers(directory, TAG.samplesPerPixel);
  enforceLimit(`${name}: bands`, bands, LIMITS.rasterBands, 'Save the bands that you need apart.');
  const format = readFormat(directory, file, name);
  const blocks = blocksAcross(format) * Math.ceil(format.height / format.blockHeight);
  const planes = bands / format.samplesPerPixel;
  enforceLimit(`${name}: tiles or strips`, blocks * planes, LIMITS.rasterBlocks, REWRITE);

  const isTiled = directory.has(TAG.tileOffsets);
  const offsets = tagNumbers(directory, isTiled ? TAG.tileOffsets : TAG.stripOffsets);
  const lengths = tagNumbers(directory, isTiled ? TAG.tileByteCounts : TAG.stripByteCounts);
  const images = range(0, planes).map((plane) => {
    const ofPlane = (values: number[]): number[] => values.slice(plane * blocks, (plane + 1) * blocks);
    return splitPlainStrip({ format, offsets: ofPlane(offsets), lengths: ofPlane(lengths) });
  });
  for (const image of images) {
    const inflated = blockRowBytes(image.format) * image.format.blockHeight;
    const largest = image.lengths.reduce((most, length) => Math.max(most, length), inflated);
    enforceLimit(`${name}: bytes in one tile or strip`, largest, LIMITS.blockBytes, REWRITE);
  }

  const isListed = (values: number[]): boolean =>
    values.length >= blocks * planes && values.every((value) => Number.isInteger(value) && value >= 0);
  if (images.length === 0 || !isListed(offsets) || !isListed(lengths)) {
    throw new CorruptRasterError(
      `${name} is corrupt: it does not list all of its ${blocks} blocks. Download it again.`,
    );
  }
  if (lengths.some((length, block) => length > 0 && (offsets[block] ?? 0) + length > file.size)) {
    throw new CorruptRasterError(
      `${name} is truncated: its pixels run past its ${file.size} bytes. Download it again.`,
    );
  }
  return images;
}
