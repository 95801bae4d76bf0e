// A JPEG 2000 file as a raster: its tiles are the blocks, and each component is an image of its own.

import { at, sum } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import type { Grid } from '../geo/grid.ts';
import type { StatedGrid } from '../geo/stated-grid.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import type { Reader, ReadResult } from '../storage/storage.ts';
import type { GeoKeys } from '../tiff/geokeys.ts';
import { countBlocks, type Image, type ImageFormat } from '../tiff/image.ts';
import { REWRITE } from '../tiff/remedies.ts';
import { COMPRESSION, PREDICTOR } from '../tiff/tags.ts';
import { readContainer } from './boxes.ts';
import { corrupt, FileCursor } from './file.ts';
import { placeImage } from './georeferencing.ts';
import { type MainHeader, readMainHeader } from './main-header.ts';
import { locateTiles } from './tile-parts.ts';

interface Jpeg2000File {
  grid: Grid;
  crs: GeoKeys;
  /** One for each band. */
  images: Image[];
  /** The band that holds opacity. */
  alpha: number | undefined;
}

const MAX_BITS = 16;
/** A tile's number has 16 bits. */
const MAX_TILES = 65_535;

/** Where the tiles begin before the image, its first column or row of blocks is narrower. */
function blockAxis(start: number, end: number, tileStart: number, tileEnd: number): [size: number, shift: number] {
  if (tileEnd >= end) return [end - start, 0];
  const size = Math.min(tileEnd - tileStart, end - start);
  return [size, size - (tileEnd - start)];
}

function componentFormats({ image, firstTile, components, coding }: MainHeader, name: string): ImageFormat[] {
  const [width, height] = [image.right - image.left, image.bottom - image.top];
  const [blockWidth, shiftX] = blockAxis(image.left, image.right, firstTile.left, firstTile.right);
  const [blockHeight, shiftY] = blockAxis(image.top, image.bottom, firstTile.top, firstTile.bottom);
  enforceLimit(`${name}: pixels along a side`, Math.max(width, height), LIMITS.rasterSide, 'Cut it into tiles.');
  enforceLimit(`${name}: bands`, components.length, LIMITS.rasterBands, 'Save the bands that you need apart.');
  const samples = blockWidth * blockHeight * components.length;
  enforceLimit(`${name}: samples in one JPEG 2000 tile`, samples, LIMITS.jpeg2000TileSamples, REWRITE);

  const header = coding.toString('base64');
  return components.map(({ bits, isSigned, isSubsampled }, component) => {
    if (bits > MAX_BITS || isSubsampled) {
      const kind = isSubsampled ? 'subsampled bands' : `${bits}-bit samples`;
      throw new InvalidInputError(`${name} is JPEG 2000 with ${kind}, which are not read. ${REWRITE}`);
    }
    return {
      name,
      width,
      height,
      blockWidth,
      blockHeight,
      blockShift: [shiftX, shiftY],
      // The decoder gives no signed bytes.
      sampleType: isSigned ? 'int16' : bits > 8 ? 'uint16' : 'uint8',
      samplesPerPixel: 1,
      littleEndian: true,
      compression: COMPRESSION.none,
      predictor: PREDICTOR.none,
      codecData: [],
      jpeg2000: { header, component },
    };
  });
}

/** `head` is the file's first bytes. */
export async function readJpeg2000(
  reader: Reader,
  key: string,
  head: ReadResult,
  stated: StatedGrid,
): Promise<Jpeg2000File> {
  const file = new FileCursor(reader, key, head);
  const { name } = file;
  const container = await readContainer(file);
  const { codestream, alpha } = container;
  const header = await readMainHeader(file, codestream);
  const formats = componentFormats(header, name);
  const tiles = countBlocks(at(formats, 0));
  if (tiles > MAX_TILES) throw corrupt(name, `it claims ${tiles} tiles`);
  enforceLimit(`${name}: tiles of all bands`, tiles * formats.length, LIMITS.rasterBlocks, REWRITE);
  const { width, height } = at(formats, 0);
  const georeferencing = await placeImage(container, { width, height }, stated, name);

  const parts = await locateTiles(file, header, codestream.offset + codestream.length, tiles);
  const blocks = {
    offsets: parts.map((ranges) => at(ranges, 0).offset),
    lengths: parts.map((ranges) => sum(ranges.map(({ length }) => length))),
    parts: parts.some((ranges) => ranges.length > 1) ? parts : undefined,
  };
  return { ...georeferencing, images: formats.map((format) => ({ format, ...blocks })), alpha };
}
