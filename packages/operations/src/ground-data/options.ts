// The options of the operations that read a field table.

import * as z from 'zod';
import { argument, flag } from '../options/describe.ts';
import { configOption } from '../options/shared.ts';
import { wholeNumberIn } from '../options/values.ts';

const SAMPLING = { group: "To sample products at each row's place and date:" };

export const tableArgument = argument(z.string(), 'table', 'CSV or .xlsx');

export const TABLE_OPTIONS = {
  config: configOption('its products and parameters'),
  catalog: flag(z.string().optional(), 'catalog', 'a folder or s3://bucket/prefix to sample', SAMPLING),
  days: flag(wholeNumberIn(0, 366).default(10), 'n', 'how far the nearest clear scene may be', SAMPLING),
  lat: flag(z.string().default('lat'), 'column', 'latitude in degrees, or in degrees, minutes and seconds', SAMPLING),
  lon: flag(z.string().default('lon'), 'column', 'longitude, likewise', SAMPLING),
  date: flag(
    z.string().default('date'),
    'column',
    'with dates as 24.04.2016 or 2016-04-24; or one such day for all rows, in the second form',
    SAMPLING,
  ),
};
