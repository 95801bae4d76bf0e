import * as z from 'zod';
import { toUtc } from '../input/timestamp.ts';
import type { Settings } from '../settings.ts';
import { LANDCOVER } from './band-names.ts';
import { BY_COMMON_NAMES } from './common-names.ts';
import { DIGITAL_EARTH_AUSTRALIA } from './digital-earth-australia.ts';
import { refuseUnreadable } from './find-band.ts';
import { HLS } from './hls.ts';
import { LANDSAT } from './landsat.ts';
import { mappedSensor, withConfiguredScaling } from './mapped.ts';
import { MODIS } from './modis.ts';
import { PLANETSCOPE } from './planetscope.ts';
import { knownSatellite } from './satellites.ts';
import type { Scene } from './scene.ts';
import { withSceneConstants } from './scene-constants.ts';
import { SENTINEL_2 } from './sentinel2.ts';
import { platformName, type Sensor, type SourceItem } from './source-item.ts';

/** HLS and Digital Earth Australia name Landsat or Sentinel-2 as their platform, so they are asked first. */
const SENSORS: readonly Sensor[] = [HLS, DIGITAL_EARTH_AUSTRALIA, MODIS, SENTINEL_2, LANDSAT, PLANETSCOPE];
const NO_QUALITY_BAND = 'The scene has no quality band, so cloud, shadow and snow are not masked.';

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

/** Most providers name their grid tile in the id, if nowhere else. */
function gridCodeFromId({ id, properties }: SourceItem): string | undefined {
  // Digital Earth's ids are UUIDs, so it states the tile.
  const [, regionMgrs, regionWrs] =
    /^(?:(\d\d[C-X][A-Z]{2})|(\d{6}))$/.exec(String(properties['odc:region_code'])) ?? [];
  const mgrs = /^(?:S2|HLS).*?[_.]T?(\d{1,2}[C-X][A-Z]{2})(?=[_.]|$)/.exec(id)?.[1] ?? regionMgrs;
  const wrs = /^L[CEOT]0\d_L\w{3}_(\d{6})_/.exec(id)?.[1] ?? regionWrs;
  const modis = /^M[OYC]D.*\.h(\d\d)v(\d\d)\./.exec(id)?.slice(1).join('');
  return (mgrs && `MGRS-${mgrs.padStart(5, '0')}`) ?? (wrs && `WRS2-${wrs}`) ?? (modis && `MSIN-${modis}`);
}

function carriedProperties(item: SourceItem): Record<string, unknown> {
  // The results' collection is ours, so they must keep what the provider's told of the satellite.
  const satellite = knownSatellite(item);
  const stated: Record<string, unknown> = {
    ...item.properties,
    platform: platformName(item) ?? satellite?.name,
    constellation: item.properties.constellation ?? (satellite?.name ? undefined : satellite?.mission),
    'grid:code': item.properties['grid:code'] ?? gridCodeFromId(item),
  };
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

export function chooseSensor(item: SourceItem, { sensors }: Settings): Sensor {
  const mapped = Object.entries(sensors).map(([name, mapping]) => mappedSensor(name, mapping));
  const known = [...mapped, ...SENSORS].find((candidate) => candidate.recognises(item));
  if (known) return known;
  const isReadable = [...BY_COMMON_NAMES.read(item).bands.values()].some(({ kind }) => kind !== 'quality');
  return (isReadable ? undefined : SENSORS.find((candidate) => candidate.resembles?.(item))) ?? BY_COMMON_NAMES;
}

/** Opens no file. `readScene` first finds out what the files call their bands. */
export function toScene(item: SourceItem, settings: Settings): Scene {
  const { masks, classMap, sensors } = settings;
  const sensor = chooseSensor(item, settings);
  const { id = item.id, version, derived = new Map(), decisions = [], warnings = [], ...reading } = sensor.read(item);
  if (![...reading.bands.values()].some(({ kind }) => kind !== 'quality')) refuseUnreadable(item);
  const bands = withConfiguredScaling(item, { ...reading, id }, sensors);
  const scene = {
    platform: platformName(item),
    ...reading,
    bands: classMap ? bands.set(LANDCOVER, { href: classMap, index: 0, kind: 'layer' }) : bands,
    configName: item.collection || platformName(item) || item.id,
    id,
    href: item.href,
    datetime: item.datetime,
    version: version ?? statedVersion(item),
    footprint: item.footprint,
    properties: carriedProperties(item),
    derived,
    decisions,
    warnings: reading.quality(masks) ? warnings : [...warnings, NO_QUALITY_BAND],
  };
  return withSceneConstants(scene, item, settings);
}
