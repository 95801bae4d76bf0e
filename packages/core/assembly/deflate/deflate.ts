// A zlib-format encoder for raster tiles. After the predictor a noisy tile has no repeats worth a
// search, so most tiles are only Huffman-coded. Its output is the same on every machine; zlib's is not.
import { adler32 } from './adler32';
import { finishBits, startBits } from './bits';
import { literalBytes, prepareBlock, writeBlock } from './block';
import { findRepeats, findRuns } from './matches';

const MAX_STORED_BYTES: usize = 65535;
/** Above this many bits for each literal, a tile is noise and a search for repeats is not tried. */
const NOISY_BITS_PER_BYTE: f64 = 5;

/** Uncompressed blocks (RFC 1951, 3.2.4). Each has a flag for the last, its length, and that inverted. */
function writeStored(target: usize, data: usize, bytes: usize): usize {
  let to = target;
  let done: usize = 0;
  do {
    const length = min(bytes - done, MAX_STORED_BYTES);
    store<u8>(to, done + length === bytes ? 1 : 0);
    store<u16>(to, <u16>length, 1);
    store<u16>(to, <u16>~length, 3);
    memory.copy(to + 5, data + done, length);
    to += 5 + length;
    done += length;
  } while (done < bytes);
  return to;
}

/**
 * Returns the compressed length, which is at most that of stored blocks. `target` and `matches` each
 * need room for 2 × `bytes` + 1024, and 16 bytes after `data` must be readable.
 */
export function deflate(
  target: usize,
  data: usize,
  bytes: usize,
  sampleBytes: usize,
  rowBytes: usize,
  matches: usize,
): usize {
  const end = data + bytes;
  let matchesEnd = findRuns(matches, data, end, sampleBytes, rowBytes);
  const runBits = prepareBlock(data, end, matches, matchesEnd);

  if (<f64>runBits < NOISY_BITS_PER_BYTE * <f64>literalBytes(bytes, matches, matchesEnd)) {
    matchesEnd = findRepeats(matches, data, end, sampleBytes, rowBytes, 6);
    if (prepareBlock(data, end, matches, matchesEnd) > runBits) {
      matchesEnd = findRuns(matches, data, end, sampleBytes, rowBytes);
      prepareBlock(data, end, matches, matchesEnd);
    }
  }

  store<u16>(target, 0x0178); // Deflate with a 32 KiB window, fastest level.
  const body = target + 2;
  startBits(body);
  writeBlock(data, end, matches, matchesEnd);
  let bodyEnd = finishBits();
  if (bodyEnd - body > bytes) bodyEnd = writeStored(body, data, bytes);
  store<u32>(bodyEnd, bswap<u32>(adler32(data, bytes)));
  return bodyEnd + 4 - target;
}
