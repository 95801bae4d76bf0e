// The units in which people measure what the built-in products give.

import { toSignificant } from '@verdigrid/core/rounding';

/** value in the other unit = value × scale + offset. */
export interface Conversion {
  scale: number;
  offset: number;
}

type Measure = readonly [dimension: string, size: number, zero?: number];

/** Each pattern is of a whole name, in lower case. Sizes are in kg, m, m², days and °C. */
const MEASURES: readonly (readonly [RegExp, Measure])[] = [
  [/g|г/, ['mass', 0.001]],
  [/kg|кг/, ['mass', 1]],
  // The centner, the decitonne and the quintal are all 100 kg.
  [/c|centners?|dt|q|ц/, ['mass', 100]],
  // Nobody weighs a crop in milligrams, so this is the megagram.
  [/t|tonnes?|mg|т/, ['mass', 1000]],
  [/lbs?/, ['mass', 0.45359237]],
  [/m2|м2/, ['area', 1]],
  [/ha|га/, ['area', 10_000]],
  [/ac|acre/, ['area', 4046.8564224]],
  [/d|day|добу|доба|день/, ['time', 1]],
  [/mm|мм/, ['length', 0.001]],
  [/cm|см/, ['length', 0.01]],
  [/m|м/, ['length', 1]],
  [/in|inch(es)?/, ['length', 0.0254]],
  [/ft|feet/, ['length', 0.3048]],
  [/%/, ['share', 0.01]],
  [/1|fraction/, ['share', 1]],
  [/°c|°с|degc/, ['temperature', 1]],
  [/°f|degf/, ['temperature', 5 / 9, -160 / 9]],
  [/k|к/, ['temperature', 1, -273.15]],
];

function findMeasure(name: string): Measure | undefined {
  return MEASURES.find(([pattern]) => new RegExp(`^(${pattern.source})$`).test(name))?.[1];
}

/** Reads "t/ha", "t ha-1" and "g C/m²/day" alike. A ratio of two like measures is a share. */
function parseUnit(unit: string): Measure | undefined {
  const names = unit
    .normalize('NFKC')
    .replace(/(?<=\bk?g|\bt) ?C\b/, '')
    .toLowerCase()
    .replaceAll('^', '')
    .replace(/[ ·*]+(\p{L}+)[-−](\d)/gu, (_, name, power) => `/${name}${power === '1' ? '' : power}`)
    .split(/\/| per /)
    .map((name) => name.replaceAll(' ', ''));
  const [above, ...below] = names.map(findMeasure);
  if (!above || below.includes(undefined)) return undefined;
  return (below as Measure[]).reduce<Measure>(
    ([dimension, size], [other, divisor]) => [dimension === other ? 'share' : `${dimension}/${other}`, size / divisor],
    above,
  );
}

/**
 * Nothing, where the two measure different things or one is not known. A unit that is not known counts as a label for a
 * plain ratio, such as leaf area or ndvi.
 */
export function unitConversion(from: string | undefined, to: string | undefined): Conversion | undefined {
  if (from === to) return { scale: 1, offset: 0 };
  const target = parseUnit(to ?? '1');
  const isRatio = target?.[0] === 'share' && target[1] === 1;
  const source = parseUnit(from ?? '1') ?? (isRatio ? target : undefined);
  if (!source || !target || source[0] !== target[0]) return undefined;
  const [[, size, zero = 0], [, targetSize, targetZero = 0]] = [source, target];
  return { scale: toSignificant(size / targetSize, 12), offset: (zero - targetZero) / targetSize };
}

/** One that is known, or one that is written as units are, such as "bu/ac". */
export function looksLikeUnit(text: string): boolean {
  return parseUnit(text) !== undefined || /\p{L}\d? ?\/ ?\p{L}| per |\p{L}[-−]\d$/u.test(text.normalize('NFKC'));
}

/** The formula of a name's value in the other unit. */
export function convertedName(name: string, { scale, offset }: Conversion): string {
  return scale === 1 && offset === 0 ? name : `(${name} * ${scale} + ${offset})`;
}
