// What the kernels are told of a band's stored numbers.
import { unique } from '../arrays.ts';
import { AS_STORED, type Calibration } from '../kernels/plane.ts';
import { possiblePixels } from '../readings/quantities.ts';
import { isSameReading, type OpenBand, type Reading, statedReading, toStored, toValue } from '../readings/reading.ts';

/** Just short of the greatest float32, which files use as fill without declaring it. */
const GREATEST_SAMPLE = 3.4e38;

function finiteNumbers(values: readonly (number | undefined)[]): number[] {
  return unique(values.filter((value): value is number => Number.isFinite(value)));
}

/** The numbers as they are, less the fill that is declared. */
export function storedCalibration({ band, raster }: OpenBand): Calibration {
  // A quality layer's "nodata" is one of its codes, which the mask rule reads like the rest.
  if (band.kind === 'quality')
    return { ...AS_STORED, sparse: Number.isNaN(raster.nodata) ? undefined : (raster.nodata ?? 0) };
  const fill = finiteNumbers([band.fill, raster.nodata]);
  return { ...AS_STORED, fill, sparse: raster.nodata === undefined ? 0 : undefined };
}

/** A provider gives a measure's valid range in its own numbers, which a file that is stored otherwise does not hold. */
function providerRange({ band: { kind, usual, validRange } }: OpenBand, reading: Reading): readonly [number, number] {
  if (!validRange) return [-GREATEST_SAMPLE, GREATEST_SAMPLE];
  if (kind !== 'measure' || !usual || isSameReading(reading, usual)) return validRange;
  const convert = (stored: number): number => toStored(reading, toValue(usual, stored));
  return [convert(validRange[0] - 0.5), convert(validRange[1] + 0.5)];
}

/** What is valid for the provider, and possible on Earth. */
function validRange(open: OpenBand, reading: Reading): readonly [number, number] | undefined {
  const { name, band } = open;
  const possible = possiblePixels(name, band);
  if (!possible || reading.scale < 0) return band.validRange;
  const [least, greatest] = providerRange(open, reading);
  // A scale from the config may be for another unit. Negative reflectance is of no use in any.
  const isOwnUnit = band.configured?.scale !== undefined;
  return [
    isOwnUnit && band.kind !== 'reflectance' ? least : Math.max(least, toStored(reading, possible[0])),
    isOwnUnit ? greatest : Math.min(greatest, toStored(reading, possible[1])),
  ];
}

export function chooseCalibration(open: OpenBand): Calibration {
  const { band, decision } = open;
  const stored = storedCalibration(open);
  if (band.kind === 'quality') return stored;
  const { scale, offset } = decision ?? statedReading(open);
  const range = validRange(open, { scale, offset });
  // The kernel has room for two, and needs none that the range leaves out already.
  const fill = finiteNumbers([...stored.fill, decision?.fill]).filter(
    (value) => !range || (value >= range[0] && value <= range[1]),
  );
  return { ...stored, scale, offset, fill, validRange: range, floor: band.kind === 'reflectance' ? 0 : undefined };
}
