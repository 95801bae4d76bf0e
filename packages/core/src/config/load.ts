// Synchronous, because a CDK construct must be.
import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseArea, parseBbox } from '../geo/area.ts';
import type { Polygon } from '../geo/polygons.ts';
import { decodeJson } from '../input/text.ts';
import { validate } from '../input/validate.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { explainFileError } from '../storage/files.ts';
import type { SourcePolicy } from '../storage/sources.ts';
import { configSchema, type ParsedConfig } from './schema.ts';
import { type Settings, toSettings } from './settings.ts';

export interface LoadedConfig {
  /** For messages. */
  name: string;
  config: ParsedConfig;
  settings: Settings;
}

function readJsonFile(path: string, limit: number): unknown {
  try {
    enforceLimit(`${path}: size in bytes`, statSync(path).size, limit, 'Check that this is the right file.');
    return decodeJson(readFileSync(path), path);
  } catch (error) {
    throw explainFileError(error, path);
  }
}

/** A GeoJSON file's path, GeoJSON itself, or a box. */
export function loadArea(area: unknown, field: string): Polygon[] {
  if (typeof area === 'string') return parseArea(readJsonFile(area, LIMITS.collectionBytes), area);
  return Array.isArray(area) ? parseBbox(area, field) : parseArea(area, field);
}

/** A file's path, or its content. Paths inside a file are relative to that file. */
export function loadConfig(source: string | object): LoadedConfig {
  const name = typeof source === 'string' ? source : 'config';
  const config = validate(
    configSchema,
    typeof source === 'string' ? readJsonFile(source, LIMITS.documentBytes) : source,
    name,
  );
  const given = typeof config.area === 'string' ? resolve(dirname(name), config.area) : config.area;
  const area = given === undefined ? undefined : loadArea(given, `${name}: area`);
  return { name, config, settings: { ...toSettings(config, name), area } };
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
  return { ...openPolicy(config), allow: { prefixes, origins } };
}
