// Tables here are arrays of words. A code table holds each symbol's bits, reversed as Deflate
// wants them, above its length in the low byte.
import { add, get, reverseBits, set } from './alphabet';

const MAX_SYMBOLS = 288;

const sorted: usize = memory.data(MAX_SYMBOLS * 4, 4);
const weights: usize = memory.data(MAX_SYMBOLS * 8, 4);
const parents: usize = memory.data(MAX_SYMBOLS * 8, 4);
const perLength: usize = memory.data(17 * 4, 4);

/** Lists the symbols in use, rarest first. Decoders want two at least, so unused ones make up the number. */
function sortSymbols(counts: usize, symbols: i32): i32 {
  let used = 0;
  for (let symbol = 0; symbol < symbols; symbol++) if (get(counts, symbol) > 0) used++;
  for (let symbol = 0; used < 2; symbol++) {
    if (get(counts, symbol) > 0) continue;
    set(counts, symbol, 1);
    used++;
  }

  for (let symbol = 0, placed = 0; symbol < symbols; symbol++) {
    const count = get(counts, symbol);
    if (count === 0) continue;
    let place = placed++;
    for (; place > 0 && get(counts, get(sorted, place - 1)) > count; place--)
      set(sorted, place, get(sorted, place - 1));
    set(sorted, place, symbol);
  }
  return used;
}

/** Builds the tree from two queues, leaves and joined nodes, and counts its leaves by depth. */
function countDepths(counts: usize, used: i32, maxLength: i32): void {
  for (let i = 0; i < used; i++) set(weights, i, get(counts, get(sorted, i)));
  const root = 2 * used - 2;
  for (let node = used, leaf = 0, joined = used; node <= root; node++) {
    set(weights, node, 0);
    for (let side = 0; side < 2; side++) {
      const takeLeaf = leaf < used && (joined === node || get(weights, leaf) <= get(weights, joined));
      const child = takeLeaf ? leaf++ : joined++;
      add(weights, node, get(weights, child));
      set(parents, child, node);
    }
  }

  // The weights have served, so depths take their place.
  memory.fill(perLength, 0, 17 * 4);
  set(weights, root, 0);
  for (let node = root - 1; node >= 0; node--) {
    set(weights, node, get(weights, get(parents, node)) + 1);
    if (node < used) add(perLength, min(get(weights, node), maxLength), 1);
  }
}

/** Cutting deep leaves to `maxLength` overfills the code. Each turn makes room for one by lowering another. */
function limitDepths(maxLength: i32): void {
  let excess = -(1 << maxLength);
  for (let length = 1; length <= maxLength; length++) excess += get(perLength, length) << (maxLength - length);
  for (; excess > 0; excess--) {
    let length = maxLength - 1;
    while (get(perLength, length) === 0) length--;
    add(perLength, length, -1);
    add(perLength, length + 1, 2);
    add(perLength, maxLength, -1);
  }
}

/** Fills `codes` with a canonical Huffman code for `counts`, and returns the bits that those symbols will take. */
export function buildCodes(codes: usize, counts: usize, symbols: i32, maxLength: i32): i32 {
  const used = sortSymbols(counts, symbols);
  countDepths(counts, used, maxLength);
  limitDepths(maxLength);

  memory.fill(codes, 0, <usize>symbols * 4);
  for (let length = maxLength, rank = 0; length > 0; length--) {
    for (let n = get(perLength, length); n > 0; n--) set(codes, get(sorted, rank++), length);
  }

  // From here on, each length's count gives way to its next free code.
  for (let length = 1, first = 0; length <= maxLength; length++) {
    const next = (first + get(perLength, length)) << 1;
    set(perLength, length, first);
    first = next;
  }
  let bits = 0;
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = get(codes, symbol);
    if (length === 0) continue;
    set(codes, symbol, (reverseBits(get(perLength, length), length) << 8) | length);
    add(perLength, length, 1);
    bits += length * get(counts, symbol);
  }
  return bits;
}
