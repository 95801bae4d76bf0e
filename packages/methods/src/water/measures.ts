// What is measured of a day's weather, in which unit, and what it can be.
import * as z from 'zod';

/** Below this, a deficit is surely in kPa. */
export const LEAST_PASCALS = 15;

const TOO_LOW = 'it is too low. If it stands for no value, leave it empty.';
const OTHER_DEGREES = /(?<!\p{L})(deg)?[fkк](?!\p{L})|fahrenheit|kelvin/iu;

/** Archives keep whole numbers so, of any measure. */
export const IN_TENTHS = /(?<!\d)(0[.,]1|1\/10)(?!\d)|tenths|десят/iu;

interface MeasureRule {
  unit: string;
  /** In a heading. Values in these can fall within the range of the unit that is expected. */
  otherUnits: RegExp;
  schema: z.ZodNumber;
}

const TEMPERATURE = {
  unit: '°C',
  otherUnits: OTHER_DEGREES,
  schema: z.number().min(-90, TOO_LOW).max(60, 'expected °C'),
};

export const MEASURES = {
  shortwave: {
    unit: 'MJ/m²',
    otherUnits: /(?<!\p{L})(k?wh?|k?j|k?cal|h|hours?|к?вт|к?дж|к?кал|год)(?!\p{L})/iu,
    schema: z.number().min(0, TOO_LOW).max(50, 'expected MJ/m² in a day. For a mean in W/m², multiply by 0.0864.'),
  },
  tmin: TEMPERATURE,
  vpd: {
    unit: 'Pa',
    otherUnits: /(?<!\p{L})([hk]pa|mb(ar)?|mm|[гк]па|мб(ар)?|мм)/iu,
    schema: z.number().min(0, TOO_LOW).max(12_000, 'expected Pa'),
  },
  tmean: TEMPERATURE,
  tmax: TEMPERATURE,
  dewpoint: TEMPERATURE,
  wind: {
    unit: 'm/s',
    otherUnits: /(?<!\p{L})(km|kph|kmh|mph|mi|kn|kts?|knots?|ft|bft|км|вузл\p{L}*)(?!\p{L})/iu,
    schema: z.number().min(0, TOO_LOW).max(45, "expected the day's mean in m/s"),
  },
  rain: {
    unit: 'mm',
    otherUnits: /[(,[]\s*(in(?! (mm|milli))|cm|m|см)(?!\p{L})|°|inch|zoll|дюйм/iu,
    schema: z.number().min(0, TOO_LOW).max(900, 'expected mm in a day. If it stands for no value, leave it empty.'),
  },
} satisfies Record<string, MeasureRule>;

export type Measure = keyof typeof MEASURES;

/** A station's table, a cell of a model, or values for every day. */
export interface WeatherRecord {
  /** For messages. */
  name: string;
  source: 'station' | 'power';
  read(measure: Measure, date: string): number | undefined;
  /** Why a day is lacking for now, if it is still to come. */
  delayOf?(date: string): string | undefined;
  /** Why it has only what was known before, if its source could not be reached. */
  outage?: string | undefined;
  elevation?: number | undefined;
}

export const constantWeatherSchema = z
  .strictObject({ shortwave: MEASURES.shortwave.schema, tmin: MEASURES.tmin.schema, vpd: MEASURES.vpd.schema })
  .refine(({ vpd }) => vpd === 0 || vpd >= LEAST_PASCALS, {
    path: ['vpd'],
    error: 'expected Pa. For kPa, multiply by 1000.',
  });

export function constantRecord(values: Partial<Record<Measure, number>>): WeatherRecord {
  return { name: 'the config', source: 'station', read: (measure) => values[measure] };
}
