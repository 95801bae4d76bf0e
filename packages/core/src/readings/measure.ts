// Which readings of one band are possible as its temperature, index or radiance.
import { toSignificant } from '../rounding.ts';
import type { Quantity } from './quantities.ts';
import { isNear, isSameReading, type Reading, toValue, UNSCALED } from './reading.ts';
import type { Sample } from './sample.ts';
import { allowedReadings, type Claim, overrule, type Verdict } from './verdict.ts';

export function judgeMeasure(sample: Sample, name: string, quantity: Quantity, claim: Claim): Verdict {
  const { stated, usual } = claim;
  const [low, high] = quantity.level;
  const { isWhole } = sample;
  const level = (reading: Reading): number => {
    const [lower, higher] = [
      toValue(reading, sample.percentile(name, 25)),
      toValue(reading, sample.percentile(name, 75)),
    ];
    return Math.max(higher, -lower);
  };
  const isPossible = (reading: Reading): boolean => level(reading) >= low && level(reading) <= high;
  const asStated: Verdict = { readings: [stated], reasons: [], confidence: 'plain' };
  const isAsPublished = isWhole && isSameReading(stated, usual ?? stated);
  // What may be near 0 may be stored as 0, or as the first few steps.
  const isNearZero = isAsPublished && low < 1 && level(stated) < low;
  if (isPossible(stated) || isNearZero) return asStated;

  const [common = [], rare = []] = quantity.readings ?? [];
  const others = [stated.scale > 1 && { ...stated, scale: 1 / stated.scale }, !isWhole && UNSCALED, usual, ...common];
  const readings = [others, rare].map((tier) => allowedReadings(tier, claim).filter(isPossible));
  // With no mask, it may all be cloud.
  const { floor = Number.NaN } = quantity;
  const mayBeCloud = isAsPublished && !claim.isMasked && level(stated) >= floor && level(stated) < low;
  const isAtFloor = isNear(toValue(stated, sample.percentile(name, 25)), floor);
  if (mayBeCloud && (isAtFloor || readings[0]?.length === 0)) return { ...asStated, confidence: 'likely' };
  return overrule(
    claim,
    `${name} would typically be ${toSignificant(toValue(stated, sample.percentile(name, 50)), 3)}`,
    {
      readings: readings.find(({ length }) => length > 0) ?? [],
      reasons: [],
      confidence: 'likely',
    },
  );
}
