// The JP2 container (ISO 15444-1, annex I): boxes of a length, a type and a content.

import { enforceLimit, LIMITS } from '../limits.ts';
import type { ByteRange } from '../storage/storage.ts';
import { REWRITE } from '../tiff/remedies.ts';
import { corrupt, type FileCursor } from './file.ts';
import { isCodestream } from './signature.ts';

export interface Container {
  codestream: ByteRange;
  /** GeoJP2: a TIFF of one pixel, which has the image's georeferencing. */
  geoTiff?: Uint8Array;
  /** GMLJP2: the document that describes the grid. */
  gml?: string;
  /** The component that holds opacity. */
  alpha?: number | undefined;
}

interface Box extends ByteRange {
  type: string;
}

const GEOJP2_UUID = Buffer.from('b14bf8bd083d4b43a5ae8cd7d5a6ce03', 'hex');
/** Their content is more boxes. */
const SUPERBOXES = ['jp2h', 'asoc'];
/** In place of a box's length. */
const LENGTH = { toTheEnd: 0, inEightBytes: 1 } as const;
/** Real files have about a dozen. */
const MAX_BOXES = 256;
/** The channel types of plain and of premultiplied opacity. */
const OPACITY = [1, 2];

/** Gives the range of the box's content. */
async function readBox(file: FileCursor, start: number, end: number): Promise<Box> {
  const header = await file.read(start, 8);
  const [stated, type] = [header.readUInt32BE(0), header.toString('latin1', 4)];
  const isLong = stated === LENGTH.inEightBytes;
  const length = isLong ? Number((await file.read(start + 8, 8)).readBigUInt64BE()) : stated;
  const [offset, boxEnd] = [start + (isLong ? 16 : 8), stated === LENGTH.toTheEnd ? end : start + length];
  if (boxEnd < offset || boxEnd > end) throw corrupt(file.name, `the box at byte ${start} does not fit in it`);
  return { type, offset, length: boxEnd - offset };
}

/** After their count, each channel has its number, its type and its colour. */
function findAlpha(definitions: Buffer): number | undefined {
  for (let entry = 2; entry + 6 <= definitions.length; entry += 6)
    if (OPACITY.includes(definitions.readUInt16BE(entry + 2))) return definitions.readUInt16BE(entry);
  return undefined;
}

export async function readContainer(file: FileCursor): Promise<Container> {
  if (isCodestream(await file.read(0, 4))) return { codestream: { offset: 0, length: file.size } };
  const found: Partial<Container> = {};
  let [boxes, fetched] = [0, 0];

  const content = ({ offset, length }: Box): Promise<Buffer> => {
    fetched += length;
    enforceLimit(`${file.name}: bytes of metadata`, fetched, LIMITS.tagBytes, REWRITE);
    return file.read(offset, length);
  };
  const isGeoJp2 = async ({ type, offset, length }: Box): Promise<boolean> =>
    type === 'uuid' && length > GEOJP2_UUID.length && GEOJP2_UUID.equals(await file.read(offset, GEOJP2_UUID.length));

  const visit = async (parent: Box): Promise<void> => {
    const end = parent.offset + parent.length;
    // Fewer bytes than a box's header are padding.
    for (let start = parent.offset; start + 8 <= end; ) {
      if (++boxes > MAX_BOXES) throw corrupt(file.name, `it has over ${MAX_BOXES} boxes`);
      const box = await readBox(file, start, end);
      start = box.offset + box.length;
      if (SUPERBOXES.includes(box.type)) await visit(box);
      else if (box.type === 'jp2c') found.codestream ??= box;
      else if (box.type === 'cdef') found.alpha = findAlpha(await content(box));
      else if (await isGeoJp2(box)) found.geoTiff ??= (await content(box)).subarray(GEOJP2_UUID.length);
      else if (box.type === 'xml ' && parent.type === 'asoc' && !found.gml) {
        const text = (await content(box)).toString();
        if (text.includes('RectifiedGrid')) found.gml = text;
      }
    }
  };
  await visit({ type: 'file', offset: 0, length: file.size });
  if (!found.codestream) throw corrupt(file.name, 'it holds no image');
  return { ...found, codestream: found.codestream };
}
