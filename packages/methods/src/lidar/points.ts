// A file's points, a batch at a time.
import { InvalidInputError } from '@verdigrid/core/errors';
import { readChunkTable } from './chunk-table.ts';
import type { PointFile } from './header.ts';

const BATCH_BYTES = 2 ** 21;
/** ASPRS classes. A return from water has passed the canopy, as one from the ground has. */
const GROUND = [2, 9];
/** Low noise and high noise. */
const NOISE = [7, 18];
/** Full GPS times are seconds since 6 January 1980, less a thousand million. */
const GPS_ORIGIN_MS = Date.UTC(1980, 0, 6) + 1e12;

/** Coordinates are in the file's units. */
export type Visit = (x: number, y: number, z: number, isGround: boolean, isFirstReturn: boolean) => void;

async function* plainBatches({ count, recordBytes, pointsStart, read }: PointFile): AsyncGenerator<Buffer> {
  const step = Math.ceil(BATCH_BYTES / recordBytes);
  for (let first = 0; first < count; first += step)
    yield await read(pointsStart + first * recordBytes, Math.min(step, count - first) * recordBytes);
}

let decoding: Promise<import('laz-perf').LazPerf> | undefined;

async function* decodedBatches(file: PointFile): AsyncGenerator<Buffer> {
  const chunks = await readChunkTable(file);
  decoding ??= import('laz-perf').then((module) => module.default.createLazPerf());
  const laz = await decoding;
  for (const { offset, bytes, count } of chunks) {
    const compressed = await file.read(offset, bytes);
    const [source, target] = [laz._malloc(bytes), laz._malloc(count * file.recordBytes)];
    const decoder = new laz.ChunkDecoder();
    try {
      laz.HEAPU8.set(compressed, source);
      decoder.open(file.format, file.recordBytes, source);
      for (let n = 0; n < count; n++) decoder.getPoint(target + n * file.recordBytes);
      yield Buffer.from(laz.HEAPU8.buffer, target, count * file.recordBytes);
    } catch (cause) {
      throw new InvalidInputError(`${file.name}: its points cannot be decoded. Download it again.`, { cause });
    } finally {
      decoder.delete();
      for (const pointer of [source, target]) laz._free(pointer);
    }
  }
}

/** Each lasts until the next is asked for. */
export function recordBatches(file: PointFile): AsyncGenerator<Buffer> {
  return file.isCompressed ? decodedBatches(file) : plainBatches(file);
}

/** Passes over noise, and points that are marked as withheld. */
export async function eachPoint(file: PointFile, visit: Visit): Promise<void> {
  const {
    recordBytes,
    scale: [xScale, yScale, zScale],
    offset: [xOffset, yOffset, zOffset],
  } = file;
  // A record begins with x, y and z as int32. Byte 14 has the return number, and 15 the withheld flag.
  // Formats 6 and up give the class a byte of its own, and the return number a fourth bit.
  const [classAt, classBits, withheldBit, returnBits] =
    file.format < 6 ? [15, 0x1f, 0x80, 0x07] : [16, 0xff, 0x04, 0x0f];
  for await (const batch of recordBatches(file)) {
    const view = new DataView(batch.buffer, batch.byteOffset, batch.length);
    for (let at = 0; at < batch.length; at += recordBytes) {
      const kind = view.getUint8(at + classAt) & classBits;
      if (view.getUint8(at + 15) & withheldBit || NOISE.includes(kind)) continue;
      visit(
        view.getInt32(at, true) * xScale + xOffset,
        view.getInt32(at + 4, true) * yScale + yOffset,
        view.getInt32(at + 8, true) * zScale + zOffset,
        GROUND.includes(kind),
        (view.getUint8(at + 14) & returnBits) <= 1,
      );
    }
  }
}

/** That of its first point, where the file has full times and they make sense. */
export async function flightTime(file: PointFile): Promise<string | undefined> {
  if (!file.hasFullTimes) return undefined;
  for await (const batch of recordBatches(file)) {
    // The GPS time of the first record.
    const seconds = batch.readDoubleLE(file.format < 6 ? 20 : 22);
    // Files that claim full times often hold a week's seconds, or zeros.
    return Math.abs(seconds) > 7 * 86_400 && Math.abs(seconds) < 1e9
      ? new Date(GPS_ORIGIN_MS + 1000 * seconds).toISOString()
      : undefined;
  }
  return undefined;
}
