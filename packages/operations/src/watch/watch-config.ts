// The config that `watch` runs with. It is kept with its outlines in one folder, which `cdk deploy` can take as it is.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { unique } from '@verdigrid/core/arrays';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { geodesicHectares } from '@verdigrid/core/geo/hectares';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { readJsonFile } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import { type Outline, outlineProperty } from '@verdigrid/core/outlines/outline';
import { isLocal } from '@verdigrid/core/storage/href';
import { areDistricts } from '@verdigrid/methods/zones/zones';
import { keySegment } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';
import type { Config, MonitorConfig, SourceConfig } from '../config/config.ts';
import { mapPaths } from '../config/paths.ts';
import { configSchema, type ParsedConfig } from '../config/schema.ts';
import { toSettings } from '../config/settings.ts';
import { featureCollectionText } from '../feature-collection.ts';
import { checkCollections } from '../monitor/rules.ts';
import { saveFile } from '../save-file.ts';
import { zonesAsGeoJson } from '../zones/as-geojson.ts';

export const FIELDS = 'fields';
const FILES = { config: 'verdigrid.json', fields: 'fields.geojson', area: 'area.geojson' };
/** Beside ndvi, from each scene that has their bands. */
const MEASURED = ['ndii', 'lai-hybrid'];
const PICTURE = 'true-colour';
/** What farms call the column. */
const CROP_PROPERTIES = [
  'crop',
  'crop_type',
  'croptype',
  'crop_name',
  'culture',
  'культура',
  'kultur',
  'cultivo',
  'uprawa',
];

/** The user's config, or else the one that the last run kept. */
export interface BaseConfig {
  /** For messages. */
  name: string;
  /** As it was written, but with its paths from the watch's folder. */
  written: Config;
  parsed: ParsedConfig;
  /** Then whatever it lacks was taken out on purpose. */
  isKept: boolean;
}

export interface Watch {
  outlines: readonly Outline[];
  area: readonly Polygon[];
  /** In place of the base's sources. */
  source?: SourceConfig | undefined;
  /** Whether NASA POWER is asked for the weather, if a new config has none. */
  asksForWeather: boolean;
}

/** In the catalog, if that is on this machine. */
export function watchConfigPath(out: string): string {
  return join(isLocal(out) ? join(out, 'watch') : join('verdigrid-watch', keySegment(out)), FILES.config);
}

/** So that a config may have rules on the fields without listing them. */
function withFields(content: unknown): unknown {
  const { monitor } =
    z.looseObject({ monitor: z.looseObject({ zones: z.looseObject({}).optional() }) }).safeParse(content).data ?? {};
  const fields = monitor?.zones?.[FIELDS];
  const zones = { ...monitor?.zones, [FIELDS]: { ...(fields instanceof Object && fields), file: FILES.fields } };
  return monitor ? { ...(content as object), monitor: { ...monitor, zones } } : content;
}

export function readBaseConfig(given: string | Config | undefined, path: string): BaseConfig {
  const source = given ?? (existsSync(path) ? path : {});
  const name = typeof source === 'string' ? source : 'config';
  const content = withFields(typeof source === 'string' ? readJsonFile(source) : source);
  const parsed = validate(configSchema, content, name);
  const moved = mapPaths(parsed, (file) =>
    isAbsolute(file) ? file : relative(dirname(path), resolve(dirname(name), file)),
  );
  const hasMoved = (key: keyof ParsedConfig): boolean => JSON.stringify(moved[key]) !== JSON.stringify(parsed[key]);
  const entries = Object.entries(content as Config) as [keyof ParsedConfig, unknown][];
  const written = Object.fromEntries(entries.map(([key, value]) => [key, hasMoved(key) ? moved[key] : value]));
  return { name, parsed, written, isKept: typeof source === 'string' && resolve(source) === resolve(path) };
}

/** Fields are held against the neighbours of their crop, and districts against their earlier years. */
function sensibleRules(outlines: readonly Outline[]): MonitorConfig['alerts'] {
  const rule = { zones: FIELDS, product: 'ndvi' };
  if (areDistricts(outlines.map(({ polygons }) => geodesicHectares(polygons))))
    return { drought: { ...rule, against: 'history' } };
  const by = CROP_PROPERTIES.find((key) => outlines.some((outline) => outlineProperty(outline, key)));
  return { behind: { ...rule, against: 'neighbours', ...(by && { by }) } };
}

/** What the base says stands. */
function withDefaults(base: Config, { outlines, asksForWeather }: Watch): Config {
  const {
    products = [],
    optionalProducts = [],
    monitor = {},
    weather = asksForWeather ? { power: true } : undefined,
  } = base;
  const given = monitor.zones?.[FIELDS] ?? { file: FILES.fields };
  const hasRule = Object.values(monitor.alerts ?? {}).some(({ zones }) => zones === FIELDS);
  const measured = unique(['ndvi', ...MEASURED, ...(given.products ?? [])]);
  const fields = { ...(weather && { water: true }), ...given, products: measured };
  return {
    ...base,
    products: unique(['ndvi', ...products]),
    optionalProducts: unique([...MEASURED, PICTURE, ...optionalProducts]),
    weather,
    monitor: {
      ...monitor,
      zones: { ...monitor.zones, [FIELDS]: fields },
      alerts: { ...(!hasRule && sensibleRules(outlines)), ...monitor.alerts },
    },
  };
}

/** The area, the outlines and any source are those of this run. */
function completeConfig({ written, isKept }: BaseConfig, watch: Watch): Config {
  const config = isKept ? written : withDefaults(written, watch);
  const { monitor } = config;
  const { id: _id, ...fields } = monitor?.zones?.[FIELDS] ?? { file: '' };
  return {
    ...config,
    area: FILES.area,
    ...(watch.source && { sources: [watch.source] }),
    monitor: { ...monitor, zones: { ...monitor?.zones, [FIELDS]: { ...fields, file: FILES.fields } } },
  };
}

/** A config that is refused leaves the last one as it was. */
export async function writeWatchConfig(path: string, base: BaseConfig, watch: Watch): Promise<void> {
  const config = completeConfig(base, watch);
  const parsed = mapPaths(validate(configSchema, config, base.name), (file) => resolve(dirname(path), file));
  toSettings(parsed, base.name);
  if (parsed.monitor) checkCollections(parsed.monitor);
  const area = watch.area.map((polygon) => ({ properties: {}, geometry: toGeometry([polygon]) }));
  await saveFile(join(dirname(path), FILES.area), featureCollectionText([area]));
  await saveFile(join(dirname(path), FILES.fields), zonesAsGeoJson(watch.outlines));
  await saveFile(path, `${JSON.stringify(config, null, 2)}\n`);
}
