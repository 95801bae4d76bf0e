// Which readings of some bands are possible as reflectance. docs/reflectance.md gives the reasoning.
import { toSignificant } from '../rounding.ts';
import { TEN_THOUSANDTHS, USGS } from '../sensors/scales.ts';
import { BOA_OFFSET } from '../sensors/sentinel2.ts';
import { judgeEsaOffset } from './esa-offset.ts';
import { isNear, isSameReading, type Reading, toValue, UNSCALED } from './reading.ts';
import type { Sample } from './sample.ts';
import { allowedReadings, type Claim, overrule, type Verdict } from './verdict.ts';

/** Bounds on a band's median. Sunlit cloud reaches 2, and water is corrected to a little under 0. */
const [DARKEST, BRIGHTEST] = [-0.05, 2.2];
/** Only what is white, such as cloud and snow, is brighter than this over much ground. */
const BRIGHTEST_COLOUR = 1.1;
/** A pixel is coloured where a visible band is under this share of the near infrared. */
const COLOURED = 0.75;
/** Land is brighter than `nir`, and its red is not lower than `red`. */
const LAND = { nir: 0.15, red: -0.02 };
/** So much of a sample is more than a few odd pixels. */
const MUCH = { share: 0.25, pixels: 50 };
/** What the brightest pixels must reach. Another reading than the stated one must look like ordinary ground too. */
const LEAST_LIGHT = { stated: 0.0003, other: 0.015 };
/** No provider stores reflectance in finer steps. */
const FINEST_STEP = 1e-5;

/** As the Copernicus Browser and Sentinel Hub write 16 bits. */
const FULL_RANGE: Reading = { scale: 1 / 65535, offset: 0 };

/** Why the sample cannot be reflectance under a reading, if it cannot. */
function findFault(sample: Sample, reading: Reading, { type }: Claim): string | undefined {
  const level = (name: string, percent: number): number => toValue(reading, sample.percentile(name, percent));
  const typically = (name: string): string => `${name} would typically be ${toSignificant(level(name, 50), 3)}`;
  const { names } = sample;
  const bright = names.find((name) => level(name, 50) > BRIGHTEST);
  if (bright) return typically(bright);
  const [negative, ...alsoNegative] = names.filter((name) => level(name, 50) < DARKEST);
  if (negative && (alsoNegative.length > 0 || names.length === 1)) return typically(negative);

  const light = (name: string): number => Math.max(...[1, 99].map((percent) => Math.abs(level(name, percent))));
  const [unlit, ...alsoUnlit] = names.filter((name) => light(name) < LEAST_LIGHT.stated);
  // In whole steps, the darkest water may be stored as the first few.
  if (unlit && (!sample.isWhole || (reading.scale < FINEST_STEP && alsoUnlit.length === names.length - 1)))
    return `${unlit} would never pass ${toSignificant(light(unlit), 3)}`;
  if (type.endsWith('int8') && toValue(reading, 255) < LAND.nir)
    return `8 bits could not hold more than ${toSignificant(toValue(reading, 255), 3)}`;

  const band = (name: string): ((pixel: number) => number) => {
    const stored = sample.reader(name);
    return (pixel) => toValue(reading, stored(pixel));
  };
  const [blue, red, nir] = [band('blue'), band('red'), band('nir')];
  const much = Math.max(MUCH.pixels, MUCH.share * sample.count((pixel) => !Number.isNaN(red(pixel) + nir(pixel))));
  const isColoured = (pixel: number): boolean =>
    red(pixel) < COLOURED * nir(pixel) || blue(pixel) < COLOURED * nir(pixel);
  if (sample.count((pixel) => nir(pixel) > BRIGHTEST_COLOUR && isColoured(pixel)) > much)
    return `much ground that is not white would have a nir above ${BRIGHTEST_COLOUR}`;
  if (sample.count((pixel) => nir(pixel) > LAND.nir && red(pixel) < LAND.red) > much)
    return `much land would have a red below ${LAND.red}`;
  return undefined;
}

/** Under the USGS's scale, an offset of 0 that leaves nothing darker than the missing 0.2 was probably never set. */
function mayLackUsgsOffset(sample: Sample, reading: Reading): boolean {
  const isLifted = (name: string): boolean => toValue(reading, sample.percentile(name, 1)) > DARKEST - USGS.offset;
  return isSameReading(reading, { ...USGS, offset: 0 }) && sample.names.every(isLifted);
}

/** A reading, with its offset held against the pixels where that may be ESA's. */
function withOffsetJudged(sample: Sample, reading: Reading, claim: Claim, isClear: boolean): Verdict {
  const { esaOffset, configured, stated } = claim;
  if (configured?.offset === undefined && mayLackUsgsOffset(sample, reading)) {
    const reason = `Offset 0: the metadata gives it, but nothing is dark, and the USGS publishes this scale with ${USGS.offset}, so this is uncertain.`;
    return { readings: [reading], reasons: [reason], confidence: 'uncertain' };
  }
  const isEsa = isNear(reading.offset, BOA_OFFSET) || (reading.offset === 0 && esaOffset?.isPossible);
  if (!isEsa || configured?.offset !== undefined || reading.scale === FULL_RANGE.scale) {
    // Water is dark under nearly any reading.
    const hasLand = sample.names.some((name) => toValue(reading, sample.percentile(name, 90)) > LAND.nir);
    return { readings: [reading], reasons: [], confidence: hasLand && isClear ? 'plain' : 'likely' };
  }
  // Whoever changed the scale may have taken the offset out as well.
  const isOpen = reading.offset !== 0 && (esaOffset?.isOpen || !isSameReading(reading, stated));
  return judgeEsaOffset(sample, reading, { isOpen, isClear });
}

/** The other ways in which such numbers are published: first the common ones, then the rare. */
function otherReadings(sample: Sample, claim: Claim): Reading[][] {
  const { stated, usual, esaOffset, type } = claim;
  const { isWhole } = sample;
  const isUnsigned = type.startsWith('uint');
  const common = [
    stated.scale > 1 && !esaOffset && { ...stated, scale: 1 / stated.scale },
    !isWhole && UNSCALED,
    usual,
    !esaOffset && TEN_THOUSANDTHS,
    !esaOffset && isUnsigned && { ...stated, offset: 0 },
  ];
  const rare = [(esaOffset || !usual) && FULL_RANGE, !usual && USGS];
  return [common, type === 'uint16' ? rare : []].map((readings) => allowedReadings(readings, claim));
}

/** The sample's bands go by their common names, with `nir` for either near infrared. */
export function judgeReflectance(sample: Sample, claim: Claim, isClear: boolean): Verdict {
  const asStated = withOffsetJudged(sample, claim.stated, claim, isClear);
  const faults = asStated.readings.map((reading) => findFault(sample, reading, claim));
  if (faults.includes(undefined)) return asStated;

  const isPossible = (reading: Reading): boolean =>
    !findFault(sample, reading, claim) &&
    sample.names.some((name) => toValue(reading, sample.percentile(name, 90)) > LEAST_LIGHT.other);
  const left =
    otherReadings(sample, claim)
      .map((readings) =>
        readings
          .map((reading) => withOffsetJudged(sample, reading, claim, isClear))
          .filter(({ readings }) => readings.some(isPossible)),
      )
      .find(({ length }) => length > 0) ?? [];
  return overrule(claim, findFault(sample, claim.stated, claim) ?? faults.join(), {
    readings: left.flatMap(({ readings }) => readings.filter(isPossible)),
    reasons: left.flatMap(({ reasons }) => reasons),
    confidence: left.some(({ confidence }) => confidence === 'uncertain') ? 'uncertain' : 'likely',
  });
}
