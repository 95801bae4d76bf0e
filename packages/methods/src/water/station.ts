// A weather station's daily tables.
import { at, knownKeys } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { readFileNow } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import { briefList } from '@verdigrid/core/plural';
import * as z from 'zod';
import { findColumn, isNamed, requireColumn } from '../tables/columns.ts';
import { parseCsv } from '../tables/csv.ts';
import { datesIn } from '../tables/dates.ts';
import { numbersIn } from '../tables/numbers.ts';
import { type Table, Unreadable } from '../tables/table.ts';
import { IN_TENTHS, LEAST_PASCALS, MEASURES, type Measure, type WeatherRecord } from './measures.ts';
import { windAtTwoMetres } from './reference-et.ts';

export interface StationFile {
  file: string;
  /** The headings of the columns that have other names than ours. */
  columns?: Partial<Record<Measure | 'date', string | undefined>> | undefined;
  /** In m. */
  windHeight?: number | undefined;
}

type Series = Map<string, number>;

const ALL_MEASURES = knownKeys(MEASURES);
/** Those that gpp and yield read. Tables that serve only those must not be refused for a fault in another column. */
const CHECKED_AT_ONCE: readonly Measure[] = ['shortwave', 'tmin', 'vpd', 'tmean'];

const unreadable = (table: Table, row: number, { reason }: Unreadable): InvalidInputError =>
  new InvalidInputError(`${table.name}: row ${at(table.rows, row).line}: ${reason}. Correct it, or leave it empty.`);

function readDates(table: Table, column: number): (string | undefined)[] {
  const seen = new Set<string>();
  return datesIn(table, column).map((date, row) => {
    if (date instanceof Unreadable && date.isEmpty) return undefined;
    if (date instanceof Unreadable) throw unreadable(table, row, date);
    if (seen.has(date))
      throw new InvalidInputError(
        `${table.name}: row ${at(table.rows, row).line}: ${date} is there twice. Give one station's weather, with a row for each day.`,
      );
    seen.add(date);
    return date;
  });
}

function windHeightOf(heading: string, { file, windHeight }: StationFile): number {
  const stated = /(?<![\d/]|\d[.,])(\d+(?:[.,]\d+)?) ?[mм](?![\p{L}/])/iu.exec(heading)?.[1];
  const metres = windHeight ?? Number(stated?.replace(',', '.') ?? 2);
  if (metres >= 0.5 && metres <= 100) return metres;
  throw new InvalidInputError(
    `${file}: "${heading}" is of no usual height. Give the file's "windHeight" in the config.`,
  );
}

function readSeries(
  table: Table,
  dates: readonly (string | undefined)[],
  measure: Measure,
  column: number,
  station: StationFile,
): Series {
  const [heading, { unit, otherUnits, schema }] = [at(table.header, column), MEASURES[measure]];
  if (otherUnits.test(heading) || IN_TENTHS.test(heading))
    throw new InvalidInputError(`${table.name}: "${heading}": expected ${unit}. Convert the column and its heading.`);
  const rowSchema = z.object({ [measure]: schema });
  const windHeight = measure === 'wind' ? windHeightOf(heading, station) : undefined;
  const series: Series = new Map();
  for (const [row, value] of numbersIn(table, column).entries()) {
    if (value instanceof Unreadable && !value.isEmpty) throw unreadable(table, row, value);
    const date = dates[row];
    if (value instanceof Unreadable || !date) continue;
    validate(rowSchema, { [measure]: value }, `${table.name}: row ${at(table.rows, row).line}`);
    series.set(date, windHeight ? windAtTwoMetres(value, windHeight) : value);
  }
  const deficits = measure === 'vpd' ? [...series.values()].filter(Boolean) : [];
  if (deficits.length > 0 && deficits.every((vpd) => vpd < LEAST_PASCALS))
    throw new InvalidInputError(`${table.name}: vpd: expected Pa. For kPa, multiply by 1000.`);
  return series;
}

/** For each measure that the file has, what reads its column. */
function openFile(station: StationFile): [Measure, () => Series][] {
  const { file, columns = {} } = station;
  const table = parseCsv(
    readFileNow(file),
    file,
    (['date', ...ALL_MEASURES] as const).map((name) => columns[name] ?? name),
  );
  const dates = readDates(table, requireColumn(table, columns.date ?? 'date'));
  const found = ALL_MEASURES.flatMap((measure): [Measure, () => Series][] => {
    const named = columns[measure];
    const open = (): Series => {
      const column = named === undefined ? findColumn(table, measure) : requireColumn(table, named);
      return column === undefined ? new Map() : readSeries(table, dates, measure, column, station);
    };
    if (named === undefined && !table.header.some((heading) => isNamed(heading, measure))) return [];
    const series = named !== undefined || CHECKED_AT_ONCE.includes(measure) ? open() : undefined;
    return [[measure, series ? () => series : open]];
  });
  if (found.length > 0) return found;
  const example = { files: [{ file: '…', columns: { tmean: 'its heading', rain: 'its heading' } }] };
  throw new InvalidInputError(
    `${file} has no weather under the headings ${ALL_MEASURES.join(', ')}. It has ${briefList(table.header.map((heading) => `"${heading}"`))}. Rename its columns, or name them in the config, as in "weather": ${JSON.stringify(example)}`,
  );
}

/** Files are joined by date. They may hold different measures, or different years, but may not disagree. */
export function readStation(files: readonly StationFile[]): WeatherRecord {
  const opened = files.flatMap((station) =>
    openFile(station).map(([measure, read]) => ({ ...station, measure, read })),
  );
  const joined = new Map<Measure, Series>();
  const join = (measure: Measure): Series => {
    const all: Series = new Map();
    for (const { file, read } of opened.filter((column) => column.measure === measure))
      for (const [date, value] of read()) {
        if ((all.get(date) ?? value) !== value)
          throw new InvalidInputError(
            `${file}: its ${measure} of ${date} differs from an earlier file's. Give one station's weather.`,
          );
        all.set(date, value);
      }
    joined.set(measure, all);
    return all;
  };
  CHECKED_AT_ONCE.forEach(join);
  const read = (measure: Measure, date: string): number | undefined => (joined.get(measure) ?? join(measure)).get(date);
  return {
    name: 'the weather table',
    source: 'station',
    read(measure, date) {
      const value = read(measure, date);
      if (measure === 'tmax' && value !== undefined && value < (read('tmin', date) ?? value))
        throw new InvalidInputError(
          `${files.map(({ file }) => file).join(', ')}: on ${date}, tmax is below tmin. Correct them.`,
        );
      return value;
    },
  };
}
