import * as z from 'zod';
import { InvalidInputError } from '../errors.ts';
import { toUtc } from '../input/timestamp.ts';
import { refuseUnreadable } from './find-band.ts';
import { LANDSAT } from './landsat.ts';
import type { Scene } from './scene.ts';
import { SENTINEL_2 } from './sentinel2.ts';
import { platformOf, type Sensor, type SourceItem } from './source-item.ts';

const SENSORS: readonly Sensor[] = [SENTINEL_2, LANDSAT];

/** When the provider made the scene, best first. */
const VERSION_PROPERTIES = [
  's2:generation_time',
  'sentinel2:generation_time',
  'landsat:product_generated',
  'processing:datetime',
  'updated',
  'created',
];

const label = z.string().min(1).max(200);
const degrees = (least: number, greatest: number): z.ZodNumber => z.number().min(least).max(greatest);

/** Properties that hold for the results too. One that breaks its schema is left behind. */
const CARRIED_PROPERTIES: Readonly<Record<string, z.ZodType>> = {
  platform: label,
  constellation: label,
  instruments: z.array(label).min(1).max(16),
  start_datetime: z.string().transform(toUtc),
  end_datetime: z.string().transform(toUtc),
  'eo:cloud_cover': z.number().min(0).max(100),
  'grid:code': z.string().regex(/^[A-Z0-9]+-[-_.A-Za-z0-9]{1,64}$/),
  'view:sun_azimuth': degrees(0, 360),
  'view:sun_elevation': degrees(-90, 90),
};

function carriedProperties(item: SourceItem): Record<string, unknown> {
  const stated: Record<string, unknown> = { ...item.properties, platform: platformOf(item) };
  const isPeriod = toUtc(stated.start_datetime) && toUtc(stated.end_datetime);
  const entries = Object.entries(CARRIED_PROPERTIES).map(
    ([key, schema]) => [key, schema.safeParse(stated[key]).data] as const,
  );
  return Object.fromEntries(
    entries.filter(([key, value]) => value !== undefined && (isPeriod || !key.endsWith('_datetime'))),
  );
}

export function statedVersion(item: SourceItem): string {
  return VERSION_PROPERTIES.map((key) => toUtc(item.properties[key])).find(Boolean) ?? '';
}

export function toScene(item: SourceItem): Scene {
  const sensor = SENSORS.find((candidate) => candidate.recognises(item));
  if (!sensor) {
    throw new InvalidInputError(
      `${item.name}: properties.platform: it names neither Sentinel-2 nor Landsat. State the platform.`,
    );
  }
  const { id = item.id, version, derived = new Map(), decisions = [], ...reading } = sensor.read(item);
  if (![...reading.bands.values()].some(({ kind }) => kind !== 'quality')) refuseUnreadable(item);
  return {
    ...reading,
    id,
    href: item.href,
    datetime: item.datetime,
    version: version ?? statedVersion(item),
    footprint: item.footprint,
    properties: carriedProperties(item),
    derived,
    decisions,
  };
}
