// Finds where each tile is stored. A tile has one part or several, which need not lie together.

import { range, sum } from '../arrays.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { isLocal } from '../storage/href.ts';
import type { ByteRange } from '../storage/storage.ts';
import { REWRITE } from '../tiff/remedies.ts';
import { corrupt, type FileCursor } from './file.ts';
import type { MainHeader } from './main-header.ts';
import { MARKER, MARKER_BYTES, SOT, SOT_START } from './markers.ts';

interface TilePart extends ByteRange {
  tile: number;
}

/** Passing over a smaller part costs less than a request does. */
const SMALL_PART_BYTES = 64 * 1024;
const MAX_AHEAD_BYTES = 2 ** 20;
/** A remote file is walked in stretches of at least this size at once, since each step waits for the last. */
const STRETCH_BYTES = 16 * 2 ** 20;
const MAX_STRETCHES = 6;
const SEARCH_BYTES = 256 * 1024;
const MAX_SEARCH_BYTES = 2 * 2 ** 20;

/** From the TLM segments, unless they are absent or do not add up. */
function listedParts({ lengthTables, end: start }: MainHeader, end: number): TilePart[] | undefined {
  const parts: TilePart[] = [];
  let offset = start;
  // After its length, a segment has its number and the sizes of its entries' two fields.
  for (const table of lengthTables.toSorted((a, b) => (a[4] ?? 0) - (b[4] ?? 0))) {
    const sizes = table[5] ?? 0;
    const [tileBytes, lengthBytes] = [(sizes >> 4) & 3, sizes & 0x40 ? 4 : 2];
    for (let entry = 6; entry + tileBytes + lengthBytes <= table.length; entry += tileBytes + lengthBytes) {
      const length = table.readUIntBE(entry + tileBytes, lengthBytes);
      if (length < SOT.bytes || parts.length === LIMITS.rasterBlocks) return undefined;
      parts.push({ tile: tileBytes ? table.readUIntBE(entry, tileBytes) : parts.length, offset, length });
      offset += length;
    }
  }
  return offset + MARKER_BYTES === end ? parts : undefined;
}

/** Nothing at the codestream's end. `previous` is the length of the part before. */
async function readPart(
  file: FileCursor,
  offset: number,
  end: number,
  previous: number,
): Promise<TilePart | undefined> {
  if (offset + SOT.bytes > end) return undefined;
  const ahead = previous < SMALL_PART_BYTES ? Math.min(MAX_AHEAD_BYTES, SMALL_PART_BYTES + 32 * previous) : 0;
  const header = await file.read(offset, SOT.bytes, ahead);
  if (header.readUInt16BE(0) === MARKER.end) return undefined;
  // The last part may leave its length out. Then only the closing marker shows that it is whole.
  const stated = header.readUInt32BE(SOT.length);
  const length = stated || end - MARKER_BYTES - offset;
  if (header.indexOf(SOT_START) !== 0 || length < SOT.bytes)
    throw corrupt(file.name, `no tile begins at byte ${offset}`);
  if (
    offset + length > end ||
    (!stated && (await file.read(offset + length, MARKER_BYTES)).readUInt16BE() !== MARKER.end)
  )
    throw corrupt(file.name, `its pixels run past its ${file.size} bytes`);
  return { tile: header.readUInt16BE(SOT.tile), offset, length };
}

/** From one part's header to the next, for all parts that begin before `stop`. Parts that are `known` are not read. */
async function walk(
  file: FileCursor,
  { start, stop, end }: { start: number; stop: number; end: number },
  known: ReadonlyMap<number, TilePart> = new Map(),
): Promise<TilePart[]> {
  const parts: TilePart[] = [];
  for (let offset = start; offset < stop; ) {
    const part = known.get(offset) ?? (await readPart(file, offset, end, parts.at(-1)?.length ?? Infinity));
    if (!part) break;
    enforceLimit(`${file.name}: tile-parts`, parts.push(part), LIMITS.rasterBlocks, REWRITE);
    offset += part.length;
  }
  return parts;
}

/** Coded data never holds the SOT marker, so a walk can begin at the first one after any byte. */
async function findPart(file: FileCursor, start: number): Promise<number> {
  for (let offset = start; offset < start + MAX_SEARCH_BYTES; offset += SEARCH_BYTES) {
    const index = (await file.read(offset, SEARCH_BYTES + SOT_START.length, 0)).indexOf(SOT_START);
    if (index >= 0) return offset + index;
  }
  return Infinity;
}

/** Only a shortcut: a part found here counts if the walk from the start arrives at it, and that walk reports faults. */
async function scout(file: FileCursor, start: number, end: number, tiles: number): Promise<Map<number, TilePart>> {
  const count = Math.min(MAX_STRETCHES, Math.floor((end - start) / STRETCH_BYTES));
  if (isLocal(file.key) || count < 2 || (end - start) / tiles > MAX_SEARCH_BYTES) return new Map();
  const boundary = (index: number): number => start + Math.floor(((end - start) * index) / count);
  const stretches = await Promise.allSettled(
    range(0, count).map(async (index) => {
      const cursor = file.fork();
      const first = index === 0 ? start : await findPart(cursor, boundary(index));
      return walk(cursor, { start: first, stop: boundary(index + 1), end });
    }),
  );
  const parts = stretches.flatMap((stretch) => (stretch.status === 'fulfilled' ? stretch.value : []));
  return new Map(parts.map((part) => [part.offset, part]));
}

/** For each tile, the ranges that hold it, in order. Parts that follow each other make one range. */
export async function locateTiles(
  file: FileCursor,
  header: MainHeader,
  end: number,
  tiles: number,
): Promise<ByteRange[][]> {
  const start = header.end;
  const parts =
    listedParts(header, end) ?? (await walk(file, { start, stop: end, end }, await scout(file, start, end, tiles)));
  const ranges = range(0, tiles).map((): ByteRange[] => []);
  for (const { tile, offset, length } of parts) {
    const own = ranges[tile];
    if (!own) throw corrupt(file.name, `it has a tile ${tile} among ${tiles} tiles`);
    const last = own.at(-1);
    if (last && last.offset + last.length === offset) last.length += length;
    else own.push({ offset, length });
  }
  for (const [tile, own] of ranges.entries()) {
    if (own.length === 0) throw corrupt(file.name, `it lacks tile ${tile} of ${tiles}`);
    const bytes = sum(own.map(({ length }) => length));
    enforceLimit(`${file.name}: bytes in one tile`, bytes, LIMITS.blockBytes, REWRITE);
  }
  return ranges;
}
