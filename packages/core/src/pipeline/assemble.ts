import { createHash } from 'node:crypto';
import { at, range, sum } from '../arrays.ts';
import { mapConcurrently } from '../async.ts';
import { type ByteRange, type Chunks, readExactly, type Storage } from '../storage/storage.ts';
import { cogHeader } from '../tiff/cog-header.ts';
import { levelsOf } from '../tiff/cog-layout.ts';
import { writeDeepOverviews } from './deep-overviews.ts';
import { type OutputPart, readPartIndex, type Segment } from './parts.ts';
import type { Plan } from './plan.ts';
import { gatherStatistics, type Statistics } from './statistics.ts';
import { countStrips } from './windows.ts';

const READ_BYTES = 8 * 2 ** 20;
const INDEXES_AT_ONCE = 16;

export interface WrittenFile {
  key: string;
  size: number;
  sha256: string;
}

export interface AssembledProduct extends WrittenFile {
  statistics: Statistics;
}

export async function writeWithChecksum(storage: Storage, key: string, chunks: Chunks): Promise<WrittenFile> {
  const hash = createHash('sha256');
  let size = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      hash.update(chunk);
      size += chunk.length;
      yield chunk;
    }
  }
  await storage.write(key, counted());
  return { key, size, sha256: hash.digest('hex') };
}

/** Reads through two buffers that take turns: one fills while the other is being written out. */
async function* readSegments(scratch: Storage, segments: readonly Segment[]): AsyncGenerator<Uint8Array> {
  const reads = segments.flatMap(({ key, offset, lengths }): { key: string; range: ByteRange }[] => {
    const starts = range(0, Math.ceil(sum(lengths) / READ_BYTES)).map((piece) => piece * READ_BYTES);
    return starts.map((start) => ({
      key,
      range: { offset: offset + start, length: Math.min(READ_BYTES, sum(lengths) - start) },
    }));
  });
  const largest = Math.max(...reads.map(({ range }) => range.length));
  const buffers = [Buffer.allocUnsafe(largest), Buffer.allocUnsafe(largest)];
  const start = (index: number): Promise<Uint8Array> | undefined => {
    const read = reads[index];
    const reading = read && readExactly(scratch, read.key, { range: read.range, into: at(buffers, index % 2) });
    // If the writer fails first, nobody awaits this.
    reading?.catch(() => {});
    return reading;
  };

  for (let index = 0, reading = start(0); reading; ) {
    const bytes = await reading;
    reading = start(++index);
    yield bytes;
  }
}

/** For each of the plan's outputs, its part of each strip. */
export async function readParts(scratch: Storage, plan: Plan): Promise<OutputPart[][]> {
  const indexes = await mapConcurrently(range(0, countStrips(plan)), INDEXES_AT_ONCE, (strip) =>
    readPartIndex(scratch, strip),
  );
  return plan.computation.outputs.map((_, output) => indexes.map((index) => at(index, output)));
}

/** Joins one product's strips into a COG. Their tiles are copied as they are, never compressed again. */
export async function assembleProduct(
  plan: Plan,
  output: number,
  parts: readonly OutputPart[],
  { scratch, target, key }: { scratch: Storage; target: Storage; key: string },
): Promise<AssembledProduct> {
  const { computation, crs } = plan;
  const { encoding, grid: gridIndex } = at(computation.outputs, output);
  const grid = at(computation.grids, gridIndex);
  const { id, unit } = at(plan.recipes, output).definition;

  const segments = [
    ...parts.flatMap((part) => part.segments),
    ...(await writeDeepOverviews(scratch, computation, output, parts)),
  ];
  const byLevel = levelsOf(grid).map((_, level) => segments.filter((segment) => segment.level === level));
  const lengths = byLevel.map((level) => level.flatMap((segment) => segment.lengths));
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield cogHeader({ ...encoding, grid, crs, name: id, unit }, lengths);
    yield* readSegments(scratch, byLevel.toReversed().flat());
  }
  const file = await writeWithChecksum(target, key, chunks());
  return { ...file, statistics: await gatherStatistics(target, key, encoding, parts) };
}
