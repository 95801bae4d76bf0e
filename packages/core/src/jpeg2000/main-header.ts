import { range } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import { isEmpty, type Rect } from '../geo/grid.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import type { ByteRange } from '../storage/storage.ts';
import { REWRITE } from '../tiff/remedies.ts';
import { corrupt, type FileCursor } from './file.ts';
import { MARKER, MARKER_BYTES, SIZ } from './markers.ts';
import { isCodestream } from './signature.ts';

interface Component {
  bits: number;
  isSigned: boolean;
  isSubsampled: boolean;
}

/** What SIZ states. The rectangles are on the reference grid, where an image need not begin at 0. */
export interface Geometry {
  image: Rect;
  firstTile: Rect;
  components: Component[];
}

export interface MainHeader extends Geometry {
  /** The segments that the decoder needs, SIZ first. */
  coding: Buffer;
  /** The TLM segments. */
  lengthTables: Buffer[];
  /** Where the tile-parts begin. */
  end: number;
}

/** They say nothing about the pixels, or would be untrue of one tile alone. */
const DROPPED: readonly number[] = [MARKER.comment, MARKER.packetLengths];
/** A real header has a few hundred bytes of them. They travel with the plan. */
const MAX_CODING_BYTES = 64 * 1024;
const MAX_SEGMENTS = 4096;
const SIGN_BIT = 0x80;
/** The decoder holds coordinates as signed integers. */
const MAX_COORDINATE = 2 ** 31 - 1;

export function parseGeometry(siz: Buffer, name: string): Geometry {
  const count = siz.length > SIZ.components ? siz.readUInt16BE(SIZ.count) : 0;
  if (count === 0 || siz.length < SIZ.components + 3 * count) throw corrupt(name, 'its header lists no bands');
  const pair = (field: number): [number, number] => [siz.readUInt32BE(field), siz.readUInt32BE(field + 4)];
  const [[left, top], [right, bottom]] = [pair(SIZ.imageStart), pair(SIZ.imageEnd)];
  const [[x, y], [width, height]] = [pair(SIZ.tileStart), pair(SIZ.tileSize)];
  const image = { left, top, right, bottom };
  const firstTile = { left: x, top: y, right: x + width, bottom: y + height };
  const holdsCorner = x <= left && y <= top && firstTile.right > left && firstTile.bottom > top;
  if (isEmpty(image) || !holdsCorner || Math.max(right, bottom) > MAX_COORDINATE)
    throw corrupt(name, 'its sizes are impossible');
  const components = range(0, count).map((index) => {
    const [depth = 0, stepX, stepY] = siz.subarray(SIZ.components + 3 * index);
    return { bits: (depth & ~SIGN_BIT) + 1, isSigned: depth >= SIGN_BIT, isSubsampled: stepX !== 1 || stepY !== 1 };
  });
  return { image, firstTile, components };
}

export async function readMainHeader(file: FileCursor, { offset: start, length }: ByteRange): Promise<MainHeader> {
  const { name } = file;
  if (!isCodestream(await file.read(start, 4))) throw corrupt(name, 'its image has no header');
  const kept: Buffer[] = [];
  const lengthTables: Buffer[] = [];
  let offset = start + MARKER_BYTES;
  for (let count = 0; ; count++) {
    const lead = await file.read(offset, 2 * MARKER_BYTES);
    const [marker, bytes] = [lead.readUInt16BE(0), MARKER_BYTES + lead.readUInt16BE(MARKER_BYTES)];
    if (marker === MARKER.tilePart) break;
    if (marker < 0xff00 || bytes < lead.length || offset + bytes > start + length || count === MAX_SEGMENTS)
      throw corrupt(name, `its header breaks off at byte ${offset}`);
    if (marker === MARKER.packedHeaders)
      throw new InvalidInputError(`${name} keeps its packet headers apart (PPM), which is not read. ${REWRITE}`);
    enforceLimit(`${name}: bytes of header`, offset + bytes - start, LIMITS.tagBytes, REWRITE);
    if (!DROPPED.includes(marker))
      (marker === MARKER.tilePartLengths ? lengthTables : kept).push(await file.read(offset, bytes));
    offset += bytes;
  }
  const coding = Buffer.concat(kept);
  enforceLimit(`${name}: bytes of coding parameters`, coding.length, MAX_CODING_BYTES, REWRITE);
  return { ...parseGeometry(kept[0] ?? coding, name), coding, lengthTables, end: offset };
}
