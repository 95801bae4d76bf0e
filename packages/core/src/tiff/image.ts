import { range } from '../arrays.ts';
import { CorruptRasterError, InvalidInputError } from '../errors.ts';
import { fullRect, intersect, isEmpty, type Rect } from '../geo/grid.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import type { ByteRange } from '../storage/storage.ts';
import { type Directory, type TiffFile, tagNumbers } from './directories.ts';
import { REWRITE } from './remedies.ts';
import { COMPRESSION, FILL_ORDER, PLANAR, PREDICTOR, SAMPLE_FORMAT, TAG } from './tags.ts';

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

/** One band of a JPEG 2000 file. */
export interface Jpeg2000Coding {
  /** The segments of the main header that every tile needs, in base64. */
  header: string;
  component: number;
}

/** How to turn an image's blocks, which are its tiles or strips, back into samples. */
export interface ImageFormat {
  /** For messages. */
  name: string;
  width: number;
  height: number;
  blockWidth: number;
  blockHeight: number;
  /** How far left of the image, and how far above it, the first block would begin if it were whole. */
  blockShift?: readonly [number, number];
  /** As the kernels get them. */
  sampleType: SampleType;
  /** The stored depth, where it is less than the type's: 1 in a mask, 15 in ESA's bands, 16 for float16. */
  packedBits?: number;
  /** Interleaved in each block. */
  samplesPerPixel: number;
  littleEndian: boolean;
  compression: number;
  predictor: number;
  /** What the codec needs beside the block: JPEG's tables, or LERC's parameters. */
  codecData: number[];
  /** In place of a TIFF compression. */
  jpeg2000?: Jpeg2000Coding;
}

export interface Image {
  format: ImageFormat;
  /** By block, in row order. A length of 0 marks a sparse block, which holds only nodata. */
  offsets: number[];
  lengths: number[];
  /** By block, where blocks are stored in parts that lie apart. A block is its parts, joined. */
  parts?: ByteRange[][] | undefined;
}

/** libtiff ignores the predictor tag under any other compression. */
const PREDICTED = new Set<number>([COMPRESSION.lzw, COMPRESSION.deflate, COMPRESSION.oldDeflate, COMPRESSION.zstd]);
/** Few enough that a small window fetches little that it does not need. */
const ROWS_PER_PIECE = 64;
const NO_SHIFT = [0, 0] as const;

function blocksAcross({ width, blockWidth, blockShift = NO_SHIFT }: ImageFormat): number {
  return Math.ceil((width + blockShift[0]) / blockWidth);
}

export function countBlocks(format: ImageFormat): number {
  const { height, blockHeight, blockShift = NO_SHIFT } = format;
  return blocksAcross(format) * Math.ceil((height + blockShift[1]) / blockHeight);
}

export function rowSamples({ blockWidth, samplesPerPixel }: ImageFormat): number {
  return blockWidth * samplesPerPixel;
}

export function storedBits({ packedBits, sampleType }: ImageFormat): number {
  return packedBits ?? 8 * SAMPLE_BYTES[sampleType];
}

/** Decompressed, but not yet unpacked. Each row starts on a new byte. */
export function storedRowBytes(format: ImageFormat): number {
  return Math.ceil((rowSamples(format) * storedBits(format)) / 8);
}

/** As the kernels get it. */
export function blockRowBytes(format: ImageFormat): number {
  return rowSamples(format) * SAMPLE_BYTES[format.sampleType];
}

/** The pixels of the image that a block holds. */
export function blockRect(format: ImageFormat, block: number): Rect {
  const [x, y] = format.blockShift ?? NO_SHIFT;
  const left = (block % blocksAcross(format)) * format.blockWidth - x;
  const top = Math.floor(block / blocksAcross(format)) * format.blockHeight - y;
  return intersect(fullRect(format), { left, top, right: left + format.blockWidth, bottom: top + format.blockHeight });
}

/** Without those past the image's edge, which a tile stores and a strip does not. */
export function blockRows(format: ImageFormat, block: number): number {
  const { top, bottom } = blockRect(format, block);
  return bottom - top;
}

export function blocksUnder(format: ImageFormat, pixels: Rect): number[] {
  const inside = intersect(fullRect(format), pixels);
  if (isEmpty(inside)) return [];
  const { blockWidth, blockHeight, blockShift: [x, y] = NO_SHIFT } = format;
  const columns = range(Math.floor((inside.left + x) / blockWidth), Math.ceil((inside.right + x) / blockWidth));
  const rows = range(Math.floor((inside.top + y) / blockHeight), Math.ceil((inside.bottom + y) / blockHeight));
  return rows.flatMap((row) => columns.map((column) => row * blocksAcross(format) + column));
}

/** The type to which packed samples are widened. Signed integers have none: GDAL reads them without their sign. */
function unpackedType(kind: string, bits: number): SampleType | undefined {
  if (kind === 'float' && bits === 16) return 'float32';
  const isPacked = bits === 1 || (kind === 'uint' && Number.isInteger(bits) && bits > 1 && bits < 32);
  if (!isPacked) return undefined;
  return bits < 8 ? 'uint8' : bits < 16 ? 'uint16' : 'uint32';
}

function readSamples(directory: Directory, name: string): Pick<ImageFormat, 'sampleType' | 'packedBits'> {
  // TIFF's defaults are those of a bitmap.
  const [bits = 1, ...otherBits] = tagNumbers(directory, TAG.bitsPerSample);
  const [code = SAMPLE_FORMAT.uint] = tagNumbers(directory, TAG.sampleFormat);
  const kind = Object.entries(SAMPLE_FORMAT).find(([, known]) => known === code)?.[0] ?? 'complex';
  const [type, unpacked] = [`${kind}${bits}`, unpackedType(kind, bits)];
  if (otherBits.some((other) => other !== bits))
    throw new InvalidInputError(`${name} has bands of different bit depths. Save each band to a file of its own.`);
  if (type in SAMPLE_BYTES) return { sampleType: type as SampleType };
  if (unpacked) return { sampleType: unpacked, packedBits: bits };
  throw new InvalidInputError(
    `${name} has samples of type ${type}, which are not read. Convert it: gdal_translate -ot Float32.`,
  );
}

/** One uncompressed strip may hold a whole band. Its rows can be read a few at a time all the same. */
function splitPlainStrip(image: Image): Image {
  const { format, offsets, lengths } = image;
  const isPlain = format.compression === COMPRESSION.none && offsets.length === 1;
  if (!isPlain || !lengths[0] || lengths[0] < format.height * storedRowBytes(format)) return image;
  const tops = range(0, Math.ceil(format.height / ROWS_PER_PIECE)).map((piece) => piece * ROWS_PER_PIECE);
  return {
    format: { ...format, blockHeight: ROWS_PER_PIECE },
    offsets: tops.map((top) => (offsets[0] ?? 0) + top * storedRowBytes(format)),
    lengths: tops.map((top) => Math.min(ROWS_PER_PIECE, format.height - top) * storedRowBytes(format)),
  };
}

function readFormat(directory: Directory, { littleEndian }: TiffFile, name: string): ImageFormat {
  const first = (tag: number, otherwise = 0): number => tagNumbers(directory, tag)[0] ?? otherwise;
  const [width, height, compression] = [first(TAG.width), first(TAG.height), first(TAG.compression, COMPRESSION.none)];
  enforceLimit(`${name}: pixels along a side`, Math.max(width, height), LIMITS.rasterSide, 'Cut it into tiles.');
  if (first(TAG.fillOrder) === FILL_ORDER.lowBitFirst)
    throw new InvalidInputError(`${name} stores each byte's bits in reverse (FillOrder 2). ${REWRITE}`);
  const format: ImageFormat = {
    name,
    width,
    height,
    blockWidth: first(TAG.tileWidth, width),
    blockHeight: first(TAG.tileHeight, Math.min(height, first(TAG.rowsPerStrip, height))),
    ...readSamples(directory, name),
    samplesPerPixel:
      first(TAG.planarConfiguration, PLANAR.byPixel) === PLANAR.byPixel ? first(TAG.samplesPerPixel, 1) : 1,
    littleEndian,
    compression,
    predictor: PREDICTED.has(compression) ? first(TAG.predictor, PREDICTOR.none) : PREDICTOR.none,
    codecData: tagNumbers(directory, compression === COMPRESSION.jpeg ? TAG.jpegTables : TAG.lercParameters),
  };
  const sizes = [width, height, format.blockWidth, format.blockHeight, format.samplesPerPixel];
  // Predictors are defined on whole words, which of the packed samples only float16 has.
  const predictors: number[] = [8, 16, 32, 64].includes(storedBits(format))
    ? Object.values(PREDICTOR)
    : [PREDICTOR.none];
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
  const blocks = countBlocks(format);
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
