import { extent } from '@verdigrid/core/arrays';
import { DAY_MS, dayAfter } from '@verdigrid/core/days';
import { InvalidInputError } from '@verdigrid/core/errors';
import { toUtc } from '@verdigrid/core/input/timestamp';
import { type Cell, cellText, readColumn, type Table, type Unreadable } from './table.ts';

/** Without a mark between them, the month and the day need two digits each. */
const YEAR_FIRST = /^(\d{4})([-./]|(?=\d{4}))(\d\d?)\2(\d\d?)(?:[T\s].*)?$/;
/** The year and its day, as in 2024-123, or 2024123 in MODIS's names. */
const ORDINAL = /^(\d{4})(-?)(\d{3})$/;
const YEAR_LAST = /^(\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d)(?:\s.*|р\.?)?$/;
/** With the month's name after the day or before it: 24-Apr-16, 24 квітня 2016, April 24, 2016. */
const NAMED = /^(?:(\d\d?)[-./\s]*(\p{L}{3,})|(\p{L}{3,})\.?\s(\d\d?)(?=\D))[-./,\s]*(?=\d)/u;
/** How their names start, in English and Ukrainian. */
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec січ лют бер кві тра чер лип сер вер жов лис гру'.split(
  ' ',
);
/** Excel counts days from the end of 1899. These are 1954 to 2079, so that no ordinary number passes for a date. */
const SERIALS = { first: 20_000, last: 65_380, ofUnixEpoch: 25_569 };
/** Two-digit years from here on are 19xx, and the rest 20xx. No satellite scene is from the 1960s. */
const FIRST_YEAR = 70;
/** Fieldwork has many days of the month in a few years, so its first numbers range this much wider than its last. */
const WIDER_DAYS = 10;
/** Monthly figures have one of these days in many years. */
const NOMINAL_DAYS = [1, 15];

/** Of dates such as 24-05-17. */
function showsYearLast(dates: readonly { first: number; year: number }[]): boolean {
  const [leastFirst, mostFirst] = extent(dates.map(({ first }) => first));
  const [least, most] = extent(dates.map(({ year }) => year));
  if (least === 0 || most > 31) return true;
  return mostFirst - leastFirst >= most - least + WIDER_DAYS && !dates.every(({ year }) => NOMINAL_DAYS.includes(year));
}

/**
 * Dots always put the day first. Slashes and hyphens may not, and in 24-05-17 the year is as often first as last.
 * So some date of the column must show the order.
 */
function isMonthFirst(table: Table, column: number): boolean {
  const dates = table.rows.flatMap(({ line, cells }) => {
    const [text, first = '', mark, second, year = ''] = YEAR_LAST.exec(cellText(cells[column])) ?? [];
    const mayBeReversed = mark === '-' && first.length === 2 && year.length === 2;
    return text && mark !== '.'
      ? [{ line, text, mayBeReversed, first: Number(first), second: Number(second), year: Number(year) }]
      : [];
  });
  const doubt = ({ line, text }: { line: number; text: string }, order: string): Error =>
    new InvalidInputError(
      `${table.name}: row ${line}: ${table.header[column]} is "${text}", and the column does not show whether ${order}. Write dates as 24.04.2016 or 2016-04-24.`,
    );
  const [hasDayFirst, hasMonthFirst] = [dates.some(({ first }) => first > 12), dates.some(({ second }) => second > 12)];
  const hasYearLast = hasMonthFirst || showsYearLast(dates);
  const reversible = !hasYearLast && dates.find(({ mayBeReversed }) => mayBeReversed);
  if (reversible) throw doubt(reversible, 'its year comes first or last');
  const doubtful = hasDayFirst === hasMonthFirst && dates.find(({ first, second }) => first !== second);
  if (doubtful) throw doubt(doubtful, 'days or months come first');
  return hasMonthFirst;
}

function withMonthAsNumber(text: string): string {
  return text.replace(NAMED, (whole, day?: string, name?: string, firstName?: string, secondDay?: string) => {
    const month = MONTHS.indexOf(`${name ?? firstName}`.slice(0, 3).toLowerCase());
    return month < 0 ? whole : `${day ?? secondDay}.${(month % 12) + 1}.`;
  });
}

function dateParts(cell: Cell, monthFirst: boolean): (string | undefined)[] {
  const serial = Number(cellText(cell).replace(',', '.'));
  const isSerial = serial >= SERIALS.first && serial <= SERIALS.last;
  const text = cellText(isSerial ? new Date((serial - SERIALS.ofUnixEpoch) * DAY_MS) : cell);
  const [, first, mark, second, year] = YEAR_LAST.exec(withMonthAsNumber(text)) ?? [];
  if (!year) return YEAR_FIRST.exec(text)?.filter((_, group) => [1, 3, 4].includes(group)) ?? [];
  const fullYear = year.padStart(4, Number(year) < FIRST_YEAR ? '20' : '19');
  return monthFirst && mark !== '.' ? [fullYear, first, second] : [fullYear, second, first];
}

/** Seven digits may also be a month and a day without their zero, so some date of the column must show that they are not. */
function hasOrdinalDates(table: Table, column: number): boolean {
  return table.rows.some(({ cells }) => /^\d{4}0\d\d$/.test(cellText(cells[column])));
}

function ordinalDate(cell: Cell, isKnown: boolean): string | undefined {
  const [, year, mark, day] = ORDINAL.exec(cellText(cell)) ?? [];
  const date = year && (mark || isKnown) ? dayAfter(`${year}-01-01`, Number(day) - 1) : undefined;
  return date?.startsWith(`${year}`) ? date : undefined;
}

/** As 2016-04-24. */
export function datesIn(table: Table, column: number): (string | Unreadable)[] {
  const monthFirst = isMonthFirst(table, column);
  const isOrdinal = hasOrdinalDates(table, column);
  return readColumn(
    table,
    column,
    'date',
    (cell) =>
      ordinalDate(cell, isOrdinal) ??
      toUtc(
        dateParts(cell, monthFirst)
          .map((part) => part?.padStart(2, '0'))
          .join('-'),
      )?.slice(0, 10),
  );
}
