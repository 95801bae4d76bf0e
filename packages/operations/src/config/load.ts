import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseBbox } from '@verdigrid/core/geo/area';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { readJsonFile } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import { LIMITS } from '@verdigrid/core/limits';
import type { Notify } from '@verdigrid/core/outlines/layer';
import { readArea } from '@verdigrid/core/outlines/read';
import type { SourcePolicy } from '@verdigrid/core/storage/sources';
import { withProductIds } from './monitor.ts';
import { mapPaths } from './paths.ts';
import { configSchema, type ParsedConfig } from './schema.ts';
import { type ConfiguredSettings, toSettings } from './settings.ts';

export interface LoadedConfig {
  /** For messages. */
  name: string;
  /** With absolute paths. */
  config: ParsedConfig;
  settings: ConfiguredSettings;
}

/** Outlines, or a box. */
export function loadArea(area: string | object, field: string, notify?: Notify): Polygon[] {
  const isSource = (part: unknown): boolean =>
    typeof part === 'string' ? Number.isNaN(Number(part)) : part instanceof Object && !Array.isArray(part);
  const isBox = Array.isArray(area) && (area.length === 0 || !area.every(isSource));
  return isBox ? parseBbox(area, field) : readArea(area, field, notify);
}

/** A file's path, or its content. Paths inside a file are relative to that file. */
export function loadConfig(source: string | object, notify?: Notify): LoadedConfig {
  const name = typeof source === 'string' ? source : 'config';
  const parsed = validate(configSchema, typeof source === 'string' ? readJsonFile(source) : source, name);
  const config = mapPaths(parsed, (path) => resolve(dirname(name), path));
  const beside = config.spectralIndices && resolve(dirname(config.spectralIndices.file), 'constants.json');
  if (config.spectralIndices && beside && existsSync(beside)) config.spectralIndices.constants ??= beside;
  const area = config.area === undefined ? undefined : loadArea(config.area, `${name}: area`, notify);
  const settings = { ...toSettings(config, name), area };
  config.monitor &&= withProductIds(config.monitor, settings.definitions);
  return { name, config, settings };
}

/** For the command, which reads whatever its user names. */
export function openPolicy({ requesterPays, sources }: ParsedConfig): SourcePolicy {
  return {
    requesterPays: [...requesterPays, ...sources.flatMap((source) => (source.requesterPays ? source.buckets : []))],
  };
}

/** For the service, where anyone who can send a message names what is read. */
export function closedPolicy(config: ParsedConfig, inbox: string): SourcePolicy {
  const { sources } = config;
  const prefixes = [inbox, ...sources.flatMap(({ buckets }) => buckets.map((bucket) => `s3://${bucket}/`))];
  const origins = sources.flatMap(({ hosts, api }) => (api ? [...hosts, new URL(api).origin] : hosts));
  return { ...openPolicy(config), allow: { prefixes, origins }, unpackedBytes: LIMITS.serviceUnpackedBytes };
}
