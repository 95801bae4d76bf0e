// The numbers that hold for a whole scene, beside its bands: wavelengths, angles, weather and atmosphere.
import { getPosition } from 'suncalc';
import { mean } from '../arrays.ts';
import type { Settings } from '../config/settings.ts';
import type { WeatherDay } from '../config/weather.ts';
import { DAY_MS, dayAfter, daysFrom, PASS_MS } from '../days.ts';
import { geographicBounds, longitudeNear, unwrapBounds } from '../geo/antimeridian.ts';
import type { Point } from '../geo/polygons.ts';
import type { Scene } from './scene.ts';
import type { SourceItem } from './source-item.ts';
import { withAtmosphere } from './thermal.ts';
import { knowsWavelengths, wavelengthsOf } from './wavelengths.ts';

/** Of shortwave radiation, the share that photosynthesis can use. */
const PAR_SHARE = 0.48;

type Entries = [name: string, text: string][];
export type Facts = Partial<Record<'derived' | 'absences' | 'assumptions', Entries>>;

const cosine = (degrees: number): string => String(Math.cos((degrees * Math.PI) / 180));

function wavelengths({ platform, bands }: Scene): Facts {
  if (knowsWavelengths(platform) || !platform?.startsWith('sentinel-2'))
    return { derived: wavelengthsOf(platform, bands) };
  const derived = wavelengthsOf('sentinel-2a', bands);
  return {
    derived,
    assumptions: derived.map(([name]) => [name, "Sentinel-2A's wavelengths: the satellite's own are not known."]),
  };
}

/** Where a scene was taken, if it has both a place and a time of day. Midnight is how a bare date is written. */
function timedPlace({ footprint, datetime }: Scene): Point | undefined {
  if (footprint.length === 0 || datetime.includes('T00:00:00')) return undefined;
  const [west, south, east, north] = unwrapBounds(geographicBounds(footprint));
  return [longitudeNear((west + east) / 2, 0), (south + north) / 2];
}

function computedSun(scene: Scene): { altitude: number; azimuth: number } | undefined {
  const place = timedPlace(scene);
  if (!place) return undefined;
  const sun = getPosition(new Date(scene.datetime), place[1], place[0]);
  return sun.altitude > 0 ? sun : undefined;
}

function angles(scene: Scene, { properties }: SourceItem): Facts {
  const stated = (key: string, greatest: number): number | undefined => {
    const value = properties[key];
    return typeof value === 'number' && Math.abs(value) <= greatest ? value : undefined;
  };
  const elevation = stated('view:sun_elevation', 90);
  const statedZenith = elevation === undefined ? stated('s2:mean_solar_zenith', 90) : 90 - elevation;
  const sun = computedSun(scene);
  const zenith = statedZenith ?? (sun && 90 - sun.altitude);
  const azimuth = stated('view:sun_azimuth', 360) ?? stated('s2:mean_solar_azimuth', 360) ?? sun?.azimuth;
  const [incidence, viewAzimuth] = [stated('view:incidence_angle', 90), stated('view:azimuth', 360)];
  const relative = azimuth === undefined || viewAzimuth === undefined ? undefined : azimuth - viewAzimuth;

  const assumed = (name: string, value: unknown, text: string): Entries => (value === undefined ? [[name, text]] : []);
  return {
    derived: [
      ...(zenith === undefined ? [] : [['cos_sun_zenith', cosine(zenith)] as Entries[0]]),
      ['cos_view_zenith', cosine(incidence ?? 0)],
      ['cos_relative_azimuth', relative === undefined ? '0' : cosine(relative)],
    ],
    assumptions: [
      ...assumed('cos_sun_zenith', statedZenith, "The sun's height from the time and place: the item states none."),
      ...assumed('cos_view_zenith', incidence, 'A view from straight above: the item states no view:incidence_angle.'),
      ...assumed(
        'cos_relative_azimuth',
        relative,
        'A view at right angles to the sun: the item states no view:azimuth.',
      ),
    ],
  };
}

/** The mean over the days. A value that any of them lacks is lacking. */
export function weatherFacts(weather: Settings['weather'], dates: readonly string[]): Facts {
  const names = { par: 'shortwave', tmin: 'tmin', vpd: 'vpd', degree_days: 'degreeDays' } as const;
  const facts = { derived: [] as Entries, absences: [] as Entries };
  for (const [name, field] of Object.entries<keyof WeatherDay>(names)) {
    const values = dates.map((date) => weather?.on(date)?.[field] ?? Number.NaN);
    const value = mean(values) * (name === 'par' ? PAR_SHARE : 1);
    const lacking = `${field === 'degreeDays' ? 'tmean for every day from 1 January to' : `${field} for`} ${dates[values.findIndex(Number.isNaN)]}`;
    if (Number.isFinite(value)) facts.derived.push([name, String(value)]);
    else
      facts.absences.push([name, weather ? `${weather.name} has no ${lacking}` : 'it needs "weather" in the config']);
  }
  return facts;
}

/** By the local sun: a morning's pass over New Zealand is on the evening before in UTC. */
function datesOf(scene: Scene): string[] {
  const { datetime, properties } = scene;
  const [start = '', end = ''] = [properties.start_datetime, properties.end_datetime].map((time) =>
    String(time ?? datetime),
  );
  const [first, last] = [start.slice(0, 10), end.slice(0, 10)];
  const isPeriod = Date.parse(end) - Date.parse(start) > PASS_MS;
  if (isPeriod) return last > first && last < dayAfter(first, 366) ? daysFrom(first, last) : [datetime.slice(0, 10)];
  const [longitude = 0] = timedPlace(scene) ?? [];
  return [new Date(Date.parse(datetime) + (longitude / 360) * DAY_MS).toISOString().slice(0, 10)];
}

export function withCircumstances(bare: Scene, item: SourceItem, { atmosphere, weather }: Settings): Scene {
  const scene = withAtmosphere(bare, atmosphere);
  const facts = [wavelengths(scene), angles(scene, item), weatherFacts(weather, datesOf(scene))];
  const joined = (key: keyof Facts): Map<string, string> =>
    new Map([...(scene[key] ?? []), ...facts.flatMap((part) => part[key] ?? [])]);
  return { ...scene, derived: joined('derived'), absences: joined('absences'), assumptions: joined('assumptions') };
}
