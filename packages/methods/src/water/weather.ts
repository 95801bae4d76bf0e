// A place's weather from one or more records, and all that follows from it.
import { dayAfter } from '@verdigrid/core/days';
import type { Lack, Weather, WeatherName } from '@verdigrid/core/sensors/weather';
import type { Measure, WeatherRecord } from './measures.ts';
import {
  byRadiation,
  byTemperature,
  drySurfaceExcess,
  penmanMonteith,
  type Site,
  saturationPressure,
} from './reference-et.ts';
import type { EtoMethod } from './water-row.ts';

/** Of shortwave radiation, the share that photosynthesis can use. */
const PAR_SHARE = 0.48;
const GROWING_CELSIUS = 5;
/** The mean of the daylight hours lies this far from the least temperature to the greatest (Running and others, 1987). */
const DAYTIME_SHARE = 0.725;

const EXTREMES = ['tmin', 'tmax'] as const;
export const FULL_DAY = [...EXTREMES, 'dewpoint', 'shortwave', 'wind'] as const;

const OF_THE_SITE: readonly WeatherName[] = ['alfalfa_et', 'dry_surface_excess'];

export class LocalWeather implements Weather {
  readonly #records: readonly WeatherRecord[];
  readonly #site: Site | undefined;
  readonly #degreeDays = new Map<string, number | Lack>();
  /** Otherwise it is taken as 0. */
  readonly knowsElevation: boolean;
  /** That of any of its records. */
  readonly outage: string | undefined;

  /** Each value comes from the first record that has it. */
  constructor(records: readonly WeatherRecord[], latitude?: number, elevation?: number) {
    const known = elevation ?? records.find((record) => record.elevation !== undefined)?.elevation;
    this.#records = records;
    this.#site = latitude === undefined ? undefined : { latitude, elevation: known ?? 0 };
    this.knowsElevation = known !== undefined;
    this.outage = records.find((record) => record.outage)?.outage;
  }

  recordOf(measure: Measure, date: string): WeatherRecord | undefined {
    return this.#records.find((record) => record.read(measure, date) !== undefined);
  }

  read(measure: Measure, date: string): number | undefined {
    return this.recordOf(measure, date)?.read(measure, date);
  }

  /** A formula of some measures, if the day has them all. */
  #from<Needed extends Measure>(
    needed: readonly Needed[],
    date: string,
    formula: (day: Record<Needed, number>) => number,
  ): number | undefined {
    const values = needed.map((measure) => [measure, this.read(measure, date)]);
    return values.some(([, value]) => value === undefined) ? undefined : formula(Object.fromEntries(values));
  }

  /** Why a day is lacking for now, if it is still to come. */
  delayOf(date: string): string | undefined {
    return this.#records.map((record) => record.delayOf?.(date)).find(Boolean);
  }

  #lack(needed: readonly Measure[], date: string): Lack {
    const delay = this.delayOf(date);
    if (delay) return { reason: delay, isAwaited: true };
    const names = this.#records.map(({ name }) => name);
    if (names.length === 0) return { reason: 'its place is not known' };
    const lacking = needed.filter((measure) => this.read(measure, date) === undefined).join(', ');
    return { reason: `${names.join(' and ')} ${names.length > 1 ? 'have' : 'has'} no ${lacking} for ${date}` };
  }

  #midrange(date: string): number | undefined {
    return this.#from(EXTREMES, date, ({ tmin, tmax }) => (tmin + tmax) / 2);
  }

  /** Counted from 1 January, and only while no day is missing. */
  #degreeDaysTo(date: string): number | Lack {
    const known = this.#degreeDays.get(date);
    if (known !== undefined) return known;
    const before = date.endsWith('-01-01') ? 0 : this.#degreeDaysTo(dayAfter(date, -1));
    const mean = this.read('tmean', date) ?? this.#midrange(date);
    const count = (sum: number): number | Lack =>
      mean === undefined ? this.#lack(['tmean'], date) : sum + Math.max(0, mean - GROWING_CELSIUS);
    const total = typeof before === 'number' ? count(before) : before;
    this.#degreeDays.set(date, total);
    return total;
  }

  #deficit(date: string): number | undefined {
    return this.#from([...EXTREMES, 'dewpoint'], date, ({ tmin, tmax, dewpoint }) => {
      const daytime = tmin + DAYTIME_SHARE * (tmax - tmin);
      return 1000 * Math.max(0, saturationPressure(daytime) - saturationPressure(dewpoint));
    });
  }

  on(date: string, name: WeatherName): number | Lack {
    const site = this.#site;
    if (name === 'par')
      return (
        this.#from(['shortwave'], date, ({ shortwave }) => shortwave * PAR_SHARE) ?? this.#lack(['shortwave'], date)
      );
    if (name === 'tmin') return this.read('tmin', date) ?? this.#lack(['tmin'], date);
    if (name === 'vpd') return this.read('vpd', date) ?? this.#deficit(date) ?? this.#lack(['vpd'], date);
    if (name === 'degree_days') {
      const total = this.#degreeDaysTo(date);
      return typeof total === 'number'
        ? total
        : { ...total, reason: `${total.reason}, and degree days need every day from 1 January` };
    }
    if (!site) return { reason: 'its place is not known' };
    return name === 'alfalfa_et'
      ? (this.#from(FULL_DAY, date, (day) => penmanMonteith(day, site, date, 'alfalfa')) ?? this.#lack(FULL_DAY, date))
      : (this.#from(EXTREMES, date, (day) => drySurfaceExcess(day, site, date)) ?? this.#lack(EXTREMES, date));
  }

  assumptionOf(name: WeatherName): string | undefined {
    return this.#site && !this.knowsElevation && OF_THE_SITE.includes(name)
      ? 'Ground at sea level: the config gives no weather.elevation.'
      : undefined;
  }

  /** Of grass, by the best formula that the day's measures allow. */
  referenceEt(date: string): { eto: number; method: EtoMethod } | undefined {
    const site = this.#site;
    if (!site) return undefined;
    const celsius = this.#midrange(date) ?? this.read('tmean', date);
    const candidates: [EtoMethod, () => number | undefined][] = [
      ['penman-monteith', () => this.#from(FULL_DAY, date, (day) => penmanMonteith(day, site, date, 'grass'))],
      [
        'radiation',
        () =>
          celsius === undefined
            ? undefined
            : this.#from(['shortwave'], date, ({ shortwave }) => byRadiation(celsius, shortwave)),
      ],
      ['temperature', () => this.#from(EXTREMES, date, (day) => byTemperature(day, site, date))],
    ];
    for (const [method, compute] of candidates) {
      const eto = compute();
      if (eto !== undefined) return { eto, method };
    }
    return undefined;
  }
}
