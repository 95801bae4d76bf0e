import { toUtc } from '@verdigrid/core/input/timestamp';
import { InvalidArgumentError } from 'commander';

export function commaList(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(',')
      .map((part) => part.trim())
      .filter(Boolean),
  ];
}

/** What is no number becomes NaN, for the option's own check to name. */
export function toNumber(text: string): number {
  return text.trim() === '' ? Number.NaN : Number(text);
}

export function numberList(text: string): number[] {
  return text.split(',').map(toNumber);
}

/** A comma within brackets belongs to its formula. */
export function expressionList(text: string, earlier: string[] = []): string[] {
  let depth = 0;
  const marked = text.replace(/[(),]/g, (sign) => {
    depth += Number(sign === '(') - Number(sign === ')');
    return sign === ',' && depth > 0 ? '\0' : sign;
  });
  const expressions = commaList(marked, earlier).map((part) => part.replaceAll('\0', ','));
  if (expressions.length === 0) throw new InvalidArgumentError('Name at least one.');
  return expressions;
}

export function numberIn(least: number, greatest: number, kind = 'a number'): (text: string) => number {
  return (text) => {
    const value = toNumber(text);
    if (value >= least && value <= greatest && (kind === 'a number' || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Expected ${kind} from ${least} to ${greatest}.`);
  };
}

export const wholeNumberIn = (least: number, greatest: number): ((text: string) => number) =>
  numberIn(least, greatest, 'a whole number');

export function toDay(text: string): string {
  if (/^\d{4}-\d\d-\d\d$/.test(text) && toUtc(text)) return text;
  throw new InvalidArgumentError('Expected a date such as 2024-05-17.');
}

export function toEpsg(text: string): number {
  const code = Number(/^(?:epsg:)?(\d{4,5})$/i.exec(text)?.[1]);
  if (code < 2 ** 15) return code;
  throw new InvalidArgumentError('Expected a code such as EPSG:32636.');
}

export function toMajority(text: string): number {
  if (/^[1357]$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Expected 1, 3, 5 or 7.');
}
