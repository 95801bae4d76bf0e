// Where a LAZ file's chunks lie. laz-perf decodes one chunk, or a whole file in memory, but does not give this table.
import { at, sum } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { type AdaptiveModel, differenceModels, MODELLED_BITS } from './adaptive-models.ts';
import type { PointFile } from './header.ts';

/** In place of the points in a chunk, where the table gives each chunk's own count. */
const VARIABLE_SIZE = 2 ** 32 - 1;
/** The arithmetic decoder takes in a byte whenever its interval is shorter. */
const SHORTEST_INTERVAL = 2 ** 24;
const WAVEFORM_FORMATS = [4, 5, 9, 10];

export interface Chunk {
  offset: number;
  bytes: number;
  count: number;
}

/** Gives a function that reads the next difference, by the odds of point counts (0) or of byte counts (1). */
function differenceReader(bytes: Uint8Array): (context: number) => number {
  const { sizes, bySize } = differenceModels();
  let [value, length, next] = [0, 1, 0];
  const refill = (least: number): void => {
    for (; length < least; length *= 256) value = value * 256 + (bytes[next++] ?? 0);
  };
  const decodeSymbol = (model: AdaptiveModel): number => {
    const unit = Math.floor(length / 2 ** model.bits);
    const symbol = model.starts.findLastIndex((start) => start * unit <= value);
    const [start, end] = [at(model.starts, symbol), model.starts[symbol + 1]];
    [value, length] = [value - start * unit, (end === undefined ? length : end * unit) - start * unit];
    refill(SHORTEST_INTERVAL);
    model.learn(symbol);
    return symbol;
  };
  const plainBits = (count: number): number => {
    if (count > 19) return plainBits(16) + plainBits(count - 16) * 2 ** 16;
    length = Math.floor(length / 2 ** count);
    const bits = Math.floor(value / length);
    value -= bits * length;
    refill(SHORTEST_INTERVAL);
    return bits;
  };
  refill(2 ** 32);
  length--;

  return (context) => {
    const size = decodeSymbol(at(sizes, context));
    if (size === 32) return -(2 ** 31);
    const [top, rest] = [decodeSymbol(at(bySize, size)), Math.max(0, size - MODELLED_BITS)];
    const code = top * 2 ** rest + (rest && plainBits(rest));
    // Size k holds the differences from -(2ᵏ - 1) to -2ᵏ⁻¹, and then from 2ᵏ⁻¹ + 1 to 2ᵏ. Size 0 holds 0 and 1.
    return size === 0 ? code : code >= 2 ** (size - 1) ? code + 1 : code + 1 - 2 ** size;
  };
}

export async function readChunkTable(file: PointFile): Promise<Chunk[]> {
  const { name, records, pointsStart, size, read } = file;
  // LASzip's record has the compressor at byte 0 (2 and 3 are chunked), and the points in a chunk at 12.
  const settings = records.get('laszip encoded/22204');
  if (!settings || settings.length < 16 || settings.readUInt16LE(0) < 2 || WAVEFORM_FORMATS.includes(file.format))
    throw new InvalidInputError(
      `${name} is LAZ of a kind that is not read: unchunked, or with waveforms. Convert it to LAS.`,
    );
  const damaged = new InvalidInputError(
    `${name} is cut short or damaged: its chunks do not add up. Download it again.`,
  );
  const offsetAt = async (place: number): Promise<number> => Number((await read(place, 8)).readBigInt64LE());
  // A writer that could not go back puts the table's offset at the very end.
  const stated = await offsetAt(pointsStart);
  const start = stated === -1 ? await offsetAt(size - 8) : stated;
  // The table is a version and a count of four bytes each, then the coded differences.
  const chunks = (await read(start, 8)).readUInt32LE(4);
  enforceLimit(`${name}: chunks`, chunks, LIMITS.rasterBlocks, 'Split it into tiles.');
  const nextDifference = differenceReader(await read(start + 8, Math.min(size - start - 8, 16 + 10 * chunks)));

  const fixed = settings.readUInt32LE(12);
  const table: Chunk[] = [];
  for (let n = 0, offset = pointsStart + 8, count = 0, bytes = 0; n < chunks; n++, offset += bytes) {
    count = fixed === VARIABLE_SIZE ? count + nextDifference(0) : Math.min(fixed, file.count - n * fixed);
    bytes += nextDifference(1);
    if (!(count >= 0 && bytes >= 0)) throw damaged;
    enforceLimit(
      `${name}: bytes in a chunk`,
      Math.max(bytes, count * file.recordBytes),
      LIMITS.blockBytes,
      'Compress it again with laszip.',
    );
    table.push({ offset, bytes, count });
  }
  const [bytes, count] = [sum(table.map((chunk) => chunk.bytes)), sum(table.map((chunk) => chunk.count))];
  if (pointsStart + 8 + bytes !== start || count !== file.count) throw damaged;
  return table.filter((chunk) => chunk.count > 0);
}
