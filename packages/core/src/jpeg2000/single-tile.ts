// The decoder takes only whole files, and gives one band of 16 bits. So each tile is made a file of one band.
import { at } from '../arrays.ts';
import type { Rect } from '../geo/grid.ts';
import { blockRect, type ImageFormat, type Jpeg2000Coding, SAMPLE_BYTES } from '../tiff/image.ts';
import { enforceCodingLimits } from './coding-limits.ts';
import { parseGeometry } from './main-header.ts';
import { MARKER, markerBytes, SIZ, SOT, SOT_START, segments } from './markers.ts';
import { JP2_SIGNATURE } from './signature.ts';

/** A part's number has 8 bits. */
const MAX_PARTS = 255;
const JPEG_2000_COMPRESSION = 7;
const GREYSCALE = 17;

function bigEndian(bytes: number, ...values: number[]): Buffer {
  const buffer = Buffer.alloc(bytes * values.length);
  for (const [index, value] of values.entries()) buffer.writeUIntBE(value, index * bytes, bytes);
  return buffer;
}

function box(type: string, ...content: Buffer[]): Buffer {
  const bytes = Buffer.concat(content);
  return Buffer.concat([bigEndian(4, 8 + bytes.length), Buffer.from(type), bytes]);
}

/** The boxes before a codestream. Their component mapping picks one band, and their palette states its type. */
function bandBoxes(tile: Rect, components: number, component: number, { sampleType }: ImageFormat): Buffer[] {
  const sampleBytes = SAMPLE_BYTES[sampleType];
  const depth = (sampleType === 'int16' ? 0x80 : 0) + 8 * sampleBytes - 1;
  const size = bigEndian(4, tile.bottom - tile.top, tile.right - tile.left);
  const header = box(
    'jp2h',
    box('ihdr', size, bigEndian(2, components), bigEndian(1, depth, JPEG_2000_COMPRESSION, 0, 0)),
    box('colr', bigEndian(1, 1, 0, 0), bigEndian(4, GREYSCALE)),
    box('pclr', bigEndian(2, 1), bigEndian(1, 1, depth), bigEndian(sampleBytes, 0)),
    box('cmap', bigEndian(2, component), bigEndian(1, 0, 0)),
  );
  // A length of 0 makes the last box run to the end.
  return [JP2_SIGNATURE, box('ftyp', Buffer.from('jp2 \0\0\0\0jp2 ')), header, Buffer.from('\0\0\0\0jp2c')];
}

/** A copy of each of a tile's parts, numbered as tile 0. */
function renumberParts(stored: Uint8Array, tile: number): Buffer[] {
  const parts: Buffer[] = [];
  for (let rest = Buffer.from(stored); rest.length > 0; ) {
    const isOwn = rest.length >= SOT.bytes && rest.indexOf(SOT_START) === 0 && rest.readUInt16BE(SOT.tile) === tile;
    const length = isOwn ? rest.readUInt32BE(SOT.length) || rest.length : 0;
    if (length < SOT.bytes || length > rest.length || parts.length === MAX_PARTS)
      throw new Error('it is not where the header says');
    rest.writeUInt16BE(0, SOT.tile);
    rest.writeUInt32BE(length, SOT.length);
    parts.push(rest.subarray(0, length));
    rest = rest.subarray(length);
  }
  return parts;
}

/** The pieces of a file that holds just this block. */
export function singleTileFile(
  format: ImageFormat,
  { header, component }: Jpeg2000Coding,
  block: number,
  stored: Uint8Array,
): Buffer[] {
  const main = Buffer.from(header, 'base64');
  const { image, components } = parseGeometry(main, format.name);
  // The tile keeps its place on the reference grid, from which the wavelets and the code-blocks are laid out.
  const rect = blockRect(format, block);
  const [left, top] = [image.left + rect.left, image.top + rect.top];
  const tile = { left, top, right: image.left + rect.right, bottom: image.top + rect.bottom };
  bigEndian(4, tile.right, tile.bottom).copy(main, SIZ.imageEnd);
  bigEndian(4, left, top).copy(main, SIZ.imageStart);
  bigEndian(4, tile.right - left, tile.bottom - top).copy(main, SIZ.tileSize);
  bigEndian(4, left, top).copy(main, SIZ.tileStart);

  const parts = renumberParts(stored, block);
  function* headers(): Generator<Buffer> {
    for (const bytes of [main, ...parts]) yield* segments(bytes);
  }
  enforceCodingLimits(headers(), tile, components.length, format.name);

  const { isSigned, bits } = at(components, component);
  const needsMapping = components.length > 1 || (isSigned && bits <= 8);
  const boxes = needsMapping ? bandBoxes(tile, components.length, component, format) : [];
  return [...boxes, markerBytes(MARKER.start), main, ...parts, markerBytes(MARKER.end)];
}
