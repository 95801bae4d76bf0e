import { at } from '@verdigrid/core/arrays';
import { dayAfter } from '@verdigrid/core/days';
import { InvalidInputError } from '@verdigrid/core/errors';
import { readFileNow } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import type { Weather, WeatherDay } from '@verdigrid/core/sensors/weather';
import * as z from 'zod';
import { findColumn, requireColumn } from '../tables/columns.ts';
import { parseCsv } from '../tables/csv.ts';
import { datesIn } from '../tables/dates.ts';
import { numbersIn } from '../tables/numbers.ts';
import { Unreadable } from '../tables/table.ts';

/** Below this, a deficit is surely in kPa. */
const LEAST_PASCALS = 15;
const GROWING_CELSIUS = 5;

const OTHER_DEGREES = /(?<!\p{L})(deg)?[fkк](?!\p{L})|fahrenheit|kelvin/iu;
/** Values in these can fall within the range of the unit that is expected. */
const UNITS: Record<string, { expected: string; others: RegExp }> = {
  shortwave: { expected: 'MJ/m²', others: /(?<!\p{L})(k?wh?|k?j|k?cal|к?вт|к?дж|к?кал)(?!\p{L})/iu },
  tmin: { expected: '°C', others: OTHER_DEGREES },
  tmean: { expected: '°C', others: OTHER_DEGREES },
  vpd: { expected: 'Pa', others: /(?<!\p{L})([hk]pa|mb(ar)?|mm|[гк]па|мб(ар)?|мм)/iu },
};

const TOO_LOW = 'it is too low. If it stands for no value, leave it empty.';
const celsius = z.number().min(-90, TOO_LOW).max(60, 'expected °C');
const daySchema = z.strictObject({
  shortwave: z.number().min(0, TOO_LOW).max(50, 'expected MJ/m² in a day. For a mean in W/m², multiply by 0.0864.'),
  tmin: celsius,
  vpd: z.number().min(0, TOO_LOW).max(12_000, 'expected Pa'),
});
const rowSchema = daySchema.extend({ tmean: celsius }).partial();

export const constantWeatherSchema = daySchema.refine(({ vpd }) => vpd === 0 || vpd >= LEAST_PASCALS, {
  path: ['vpd'],
  error: 'expected Pa. For kPa, multiply by 1000.',
});

/** Counted from 1 January, and only while no day is missing. */
function addDegreeDays(days: Map<string, WeatherDay>): void {
  for (const [date, day] of [...days].sort(([a], [b]) => a.localeCompare(b))) {
    const before = date.endsWith('-01-01') ? 0 : days.get(dayAfter(date, -1))?.degreeDays;
    if (before !== undefined && day.tmean !== undefined)
      day.degreeDays = before + Math.max(0, day.tmean - GROWING_CELSIUS);
  }
}

function readWeatherTable(path: string): Map<string, WeatherDay> {
  const fields = Object.keys(rowSchema.shape);
  const table = parseCsv(readFileNow(path), path, ['date', ...fields]);
  const dates = datesIn(table, requireColumn(table, 'date'));
  const columns = fields.flatMap((field) => {
    const column = findColumn(table, field);
    if (column === undefined) return [];
    const [heading, unit] = [at(table.header, column), UNITS[field]];
    if (unit?.others.test(heading))
      throw new InvalidInputError(
        `${path}: "${heading}": expected ${unit.expected}. Convert the column and its heading.`,
      );
    return [{ field, values: numbersIn(table, column) }];
  });
  if (columns.length === 0)
    throw new InvalidInputError(`${path} has no weather. Add the columns ${fields.join(', ')}.`);

  const days = new Map<string, WeatherDay>();
  for (const [row, { line }] of table.rows.entries()) {
    const [date, name] = [at(dates, row), `${path}: row ${line}`];
    const cells = columns.map(({ field, values }) => [field, at(values, row)] as const);
    const fault = [date, ...cells.map(([, value]) => value)].find(
      (cell) => cell instanceof Unreadable && !cell.isEmpty,
    );
    if (fault instanceof Unreadable)
      throw new InvalidInputError(`${name}: ${fault.reason}. Correct it, or leave it empty.`);
    if (date instanceof Unreadable) continue;
    if (days.has(date)) throw new InvalidInputError(`${name}: ${date} is there twice. Give one station's weather.`);
    days.set(
      date,
      validate(rowSchema, Object.fromEntries(cells.filter(([, value]) => typeof value === 'number')), name),
    );
  }
  const deficits = [...days.values()].flatMap(({ vpd }) => vpd || []);
  if (deficits.length > 0 && deficits.every((vpd) => vpd < LEAST_PASCALS))
    throw new InvalidInputError(`${path}: vpd: expected Pa. For kPa, multiply by 1000.`);
  addDegreeDays(days);
  return days;
}

export function loadWeather(given: string | WeatherDay): Weather {
  if (typeof given !== 'string') return { name: 'the config', on: () => given };
  const days = readWeatherTable(given);
  return { name: 'the weather table', on: (date) => days.get(date) };
}
