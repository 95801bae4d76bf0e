// Parameters that several routes share. In a query string all is text; in a POST body it is already JSON.

import type { Interval } from '@verdigrid/core/days';
import { InvalidInputError, UsageError } from '@verdigrid/core/errors';
import type { Bounds } from '@verdigrid/core/geo/grid';
import { decodeJson } from '@verdigrid/core/input/text';
import { toUtc } from '@verdigrid/core/input/timestamp';
import { validate } from '@verdigrid/core/input/validate';
import { isRecord } from '@verdigrid/stac/catalog/documents';
import { utcTimes } from '@verdigrid/stac/index/filter';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import * as z from 'zod';

/** A fault in the request, as against one in the catalog, is a 400. */
export function asBadRequestError(error: unknown): never {
  throw error instanceof InvalidInputError ? new UsageError(error.message, { cause: error }) : error;
}

export function asBadRequest<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    asBadRequestError(error);
  }
}

export function parse<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  return asBadRequest(() => validate(schema, value, ''));
}

/** A parameter that is given twice counts as a list. Where that makes no sense, its schema refuses it. */
export function queryValues({ req }: Pick<Context, 'req'>): Record<string, string> {
  return Object.fromEntries(Object.entries(req.queries()).map(([name, values]) => [name, values.join()]));
}

export async function readBody({ req }: Context, expected: string): Promise<Record<string, unknown>> {
  const bytes = new Uint8Array(await req.arrayBuffer());
  const body = asBadRequest(() => decodeJson(bytes, 'The body'));
  if (!isRecord(body)) throw new UsageError(`The body should be ${expected}.`);
  return body;
}

export function notFound(message: string): never {
  throw new HTTPException(404, { message });
}

export function requestOrigin(context: Context): string {
  return new URL(context.req.url).origin;
}

/** Empty text is none, though `Number` would make it 0. */
function isNumeral(value: unknown): boolean {
  return typeof value === 'string' && value.trim() !== '' && !Number.isNaN(Number(value));
}

/** Also takes a number as text. */
export function numeric<Schema extends z.ZodType>(schema: Schema): z.ZodPreprocess<Schema> {
  return z.preprocess((value) => (isNumeral(value) ? Number(value) : value), schema);
}

/** Also takes a list as text with commas. */
export function listed<Schema extends z.ZodType>(schema: Schema): z.ZodPreprocess<Schema> {
  return z.preprocess((value) => (typeof value === 'string' ? value.split(',').filter(Boolean) : value), schema);
}

export const longitude = numeric(z.number().min(-180).max(180));
export const latitude = numeric(z.number().min(-90).max(90));
export const names = listed(z.array(z.string()).max(1000));

/** With six numbers, it has elevations too. Footprints lie at 0. */
export const box = listed(z.array(numeric(z.number())))
  .describe('West, south, east, north. West is greater than east across the antimeridian.')
  .refine(({ length }) => length === 4 || length === 6, { error: 'expected west, south, east, north', abort: true })
  .transform((numbers) => {
    const [bottom = 0, top = 0] = numbers.length === 6 ? [numbers[2], numbers[5]] : [];
    const sides = numbers.length === 6 ? numbers.filter((_, index) => index % 3 !== 2) : numbers;
    return { bounds: sides as unknown as Bounds, bottom, top };
  })
  .refine(({ bounds: [, south, , north] }) => south <= north, 'its south is north of its north. Swap the two.')
  .refine(({ bottom, top }) => bottom <= top, 'its bottom is above its top. Swap the two.')
  .refine(
    ({ bounds }) => bounds.every((value, index) => Math.abs(value) <= (index % 2 ? 90 : 180)),
    'expected degrees',
  );

/** A zone can carry a time past the year 9999, whose "+" would sort before every digit. */
function toSortableUtc(text: string | undefined): string | undefined {
  return toUtc(text)?.replace(/^\+.*/, '9999-12-31T23:59:59.999Z');
}

const isBareDate = (text = ''): boolean => /^[\d-]+$/.test(text);

/** A bare date stands for all of its local day. */
export const interval = z
  .string()
  .describe('A date, a time, or two with "/" between. ".." is an open end. Both ends count.')
  .transform((text, context): Interval => {
    // An unescaped "+" in a zone arrives as a space. A leap second counts as the one before it.
    const ends = text
      .replace(/(:\d\d(?:\.\d+)?) (\d\d:\d\d)/g, '$1+$2')
      .replaceAll(':59:60', ':59:59')
      .split('/');
    const isOpen = (end: string | undefined): boolean => end === '' || end === '..';
    const [first, last = first] = ends;
    const [from, to] = [first, isBareDate(last) ? `${last}T23:59:59.999Z` : last].map(toSortableUtc);
    if (ends.length > 2 || !(from || to) || !(from || isOpen(first)) || !(to || isOpen(last))) {
      context.addIssue('expected a date or a time, or two with "/" between, as in 2024-06-01/2024-06-30');
    } else if (from && to && from > to) {
      context.addIssue('it ends before it begins. Swap the two.');
    }
    return { from: isBareDate(first) ? from?.slice(0, 10) : from, to: isBareDate(last) ? to?.slice(0, 10) : to };
  });

/** STAC knows only UTC, so there a bare date is a day in UTC. */
export const utcInterval = interval.transform(utcTimes);

export const format = z.enum(['json', 'csv']).optional();
