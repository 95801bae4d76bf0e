import { at, range, sum } from '../arrays.ts';
import { mapConcurrently } from '../async.ts';
import { copyBytes } from '../bytes.ts';
import { type ByteRange, type Reader, readExactly } from '../storage/storage.ts';
import type { Image } from './image.ts';

/** An image, and the one version of the file in which its offsets hold. */
export interface StoredImage extends Pick<Image, 'offsets' | 'lengths' | 'parts'> {
  href: string;
  version: string | undefined;
}

/** Compressed blocks by number. A sparse block has no entry. */
export type Blocks = Map<number, Uint8Array>;

/** Enough to pass over the frames between a COG's tiles, and too little to waste. */
const MAX_GAP_BYTES = 1024;
const MAX_REQUEST_BYTES = 32 * 2 ** 20;
const REQUESTS_AT_ONCE = 8;

/** Groups blocks that lie together in the file, so that each group takes one request. */
function coalesce(image: StoredImage, blocks: readonly number[]): (ByteRange & { blocks: number[] })[] {
  const runs: (ByteRange & { blocks: number[] })[] = [];
  const stored = blocks.filter((block) => at(image.lengths, block) > 0);
  for (const block of stored.sort((a, b) => at(image.offsets, a) - at(image.offsets, b))) {
    const [offset, length] = [at(image.offsets, block), at(image.lengths, block)];
    const run = runs.at(-1);
    if (run && offset <= run.offset + run.length + MAX_GAP_BYTES && offset + length - run.offset <= MAX_REQUEST_BYTES) {
      run.length = Math.max(run.length, offset + length - run.offset);
      run.blocks.push(block);
    } else {
      runs.push({ offset, length, blocks: [block] });
    }
  }
  return runs;
}

export interface FetchOptions {
  /** Called once, for all the bytes. */
  allocate?: (bytes: number) => Uint8Array;
  /** Called as each block arrives, which may be long before the rest. */
  onBlock?: (block: number, bytes: Uint8Array) => void;
}

/** Fetches the parts as if each were a block, so that those of neighbouring blocks share a request, and joins them. */
async function fetchInParts(
  reader: Reader,
  { href, version, lengths, parts = [] }: StoredImage,
  blocks: readonly number[],
  { allocate, onBlock }: Required<FetchOptions>,
): Promise<Blocks> {
  const wanted = blocks.flatMap((block) => at(parts, block));
  const table = { offsets: wanted.map(({ offset }) => offset), lengths: wanted.map(({ length }) => length) };
  const pieces = await fetchBlocks(reader, { href, version, ...table }, range(0, wanted.length));
  const buffer = allocate(sum(table.lengths));
  const fetched: Blocks = new Map();
  let [piece, end] = [0, 0];
  for (const block of blocks) {
    for (const { length } of at(parts, block)) {
      copyBytes(pieces.get(piece++) ?? new Uint8Array(), buffer, end);
      end += length;
    }
    const bytes = buffer.subarray(end - at(lengths, block), end);
    fetched.set(block, bytes);
    onBlock(block, bytes);
  }
  return fetched;
}

export async function fetchBlocks(
  reader: Reader,
  image: StoredImage,
  blocks: readonly number[],
  { allocate = Buffer.allocUnsafe, onBlock = () => {} }: FetchOptions = {},
): Promise<Blocks> {
  if (image.parts) return fetchInParts(reader, image, blocks, { allocate, onBlock });
  let total = 0;
  const runs = coalesce(image, blocks).map((run) => {
    total += run.length;
    return { ...run, start: total - run.length };
  });
  const buffer = allocate(total);

  const fetched: Blocks = new Map();
  await mapConcurrently(runs, REQUESTS_AT_ONCE, async ({ offset, length, start, blocks: awaited }) => {
    const into = buffer.subarray(start, start + length);
    const onProgress = (arrived: number): void => {
      for (let block = awaited[0]; block !== undefined; block = awaited[0]) {
        const from = at(image.offsets, block) - offset;
        if (from + at(image.lengths, block) > arrived) return;
        const bytes = into.subarray(from, from + at(image.lengths, block));
        awaited.shift();
        fetched.set(block, bytes);
        onBlock(block, bytes);
      }
    };
    await readExactly(reader, image.href, { range: { offset, length }, version: image.version, into, onProgress });
    onProgress(length);
  });
  return fetched;
}
