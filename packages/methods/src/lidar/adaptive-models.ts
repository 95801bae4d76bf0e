// The odds that LAZ's arithmetic code keeps. Each model learns from what it has seen, at growing intervals.
import { at, sum } from '@verdigrid/core/arrays';

export interface AdaptiveModel {
  /** Odds are in parts of 2 to this power. */
  readonly bits: number;
  /** For each symbol, the odds of all those before it. */
  readonly starts: number[];
  learn(symbol: number): void;
}

function adaptive(symbols: number, bits: number, firstInterval: number, longestInterval: number): AdaptiveModel {
  let counts: number[] = new Array(symbols).fill(1);
  let [interval, left] = [firstInterval, firstInterval];
  const starts: number[] = [];
  const reckon = (): void => {
    const scale = Math.floor(2 ** 31 / sum(counts));
    for (let symbol = 0, before = 0; symbol < symbols; before += at(counts, symbol++))
      starts[symbol] = Math.floor((scale * before) / 2 ** (31 - bits));
  };
  /** A bit's model halves its total, and gives the ones what the zeros leave of it. */
  const halved = (): number[] => {
    const each = counts.map((count) => (count + 1) >> 1);
    return bits === BIT_ODDS ? [at(each, 0), Math.max(1, ((sum(counts) + 1) >> 1) - at(each, 0))] : each;
  };
  reckon();
  return {
    bits,
    starts,
    learn(symbol) {
      counts[symbol] = at(counts, symbol) + 1;
      if (--left > 0) return;
      if (sum(counts) > 2 ** bits) counts = halved();
      reckon();
      interval = Math.min(longestInterval, (5 * interval) >> 2);
      left = interval;
    },
  };
}

// These, and the intervals below, are fixed by the format: a decoder must learn exactly as the encoder did.
const BIT_ODDS = 13;
const SYMBOL_ODDS = 15;
/** Of a difference, the bits under the top eight are stored as they are. */
export const MODELLED_BITS = 8;

/** A number is its difference from the one before: first how many bits that has, then the bits. */
export function differenceModels(): { sizes: AdaptiveModel[]; bySize: AdaptiveModel[] } {
  const ofSymbols = (count: number): AdaptiveModel => adaptive(count, SYMBOL_ODDS, (count + 6) >> 1, (count + 6) << 3);
  return {
    sizes: [ofSymbols(33), ofSymbols(33)],
    bySize: Array.from({ length: 32 }, (_, size) =>
      size === 0 ? adaptive(2, BIT_ODDS, 4, 64) : ofSymbols(2 ** Math.min(size, MODELLED_BITS)),
    ),
  };
}
