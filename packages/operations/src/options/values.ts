// The kinds of value that several options take.

import { UsageError } from '@verdigrid/core/errors';
import type { Period } from '@verdigrid/methods/series/periods';
import * as z from 'zod';

export function numberIn(least: number, greatest: number): z.ZodNumber {
  const expected = `expected a number from ${least} to ${greatest}`;
  return z.number(expected).min(least, expected).max(greatest, expected);
}

export function wholeNumberIn(least: number, greatest: number): z.ZodNumber {
  const expected = `expected a whole number from ${least} to ${greatest}`;
  return z.int(expected).min(least, expected).max(greatest, expected);
}

export const day = z.iso.date('expected a date such as 2024-05-17');

export const metres = numberIn(0.1, 100_000);

export const nameList = z.array(z.string()).readonly();

export const formulas = z.array(z.string()).min(1, 'name at least one').readonly();

/** GeoTIFF keeps the codes from this one on for a file's own systems. */
const FIRST_PRIVATE_CODE = 2 ** 15;

/** `EPSG:32636`, or the number alone. */
export const epsg = z
  .union([z.string(), z.number()])
  .transform((code) => /^(?:epsg:)?(\d{4,5})$/i.exec(String(code))?.[1])
  .refine((digits) => Number(digits) < FIRST_PRIVATE_CODE, 'expected a code such as EPSG:32636')
  .transform(Number);

/** A file's path, or what the file would hold. Its reader checks the content. */
export function pathOrContent<Content extends object>(): z.ZodType<string | Content, string | Content> {
  const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);
  return z.custom((value) => typeof value === 'string' || isObject(value), 'expected a path or an object');
}

type Outlines = string | object | readonly (string | object)[];

/** A path, GeoJSON itself, or a list of those. */
export const outlines: z.ZodType<Outlines, Outlines> = z.custom((value) => {
  const parts = [value].flat();
  return parts.length > 0 && parts.every((part) => pathOrContent().safeParse(part).success);
}, 'expected a path, GeoJSON, or a list of them');

/** An end that is not given is open. */
export function dateRange({ from, to }: { from?: string | undefined; to?: string | undefined }): Period | undefined {
  if (from && to && from > to) throw new UsageError('--from is after --to. Exchange them.');
  return from || to ? { from: from ?? '1970-01-01', to: to ?? '9000-01-01' } : undefined;
}
