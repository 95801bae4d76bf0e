import { resolve } from 'node:path';
import { configSchema, type ParsedConfig } from '#core/config/schema.ts';
import { type Settings, toSettings, wantProducts } from '#core/config/settings.ts';
import { asUsage, UsageError } from '#core/errors.ts';
import { parseArea, parseBbox } from '#core/geo/area.ts';
import type { Polygon } from '#core/geo/polygons.ts';
import { decodeJson } from '#core/input/text.ts';
import { validate } from '#core/input/validate.ts';
import { LIMITS } from '#core/limits.ts';
import { readLocalFile } from '#core/storage/files.ts';
import type { SettingsOptions } from './options.ts';

async function fileOrValue(
  given: string | object,
  field: string,
  limit: number,
): Promise<[value: unknown, name: string]> {
  if (typeof given !== 'string') return [given, field];
  return [decodeJson((await readLocalFile(resolve(given), { limit })).bytes, given), given];
}

async function loadArea({ aoi, bbox }: SettingsOptions): Promise<Polygon[] | undefined> {
  if (aoi !== undefined && bbox) throw new UsageError('Give either aoi or bbox, not both.');
  if (aoi !== undefined) return parseArea(...(await fileOrValue(aoi, 'aoi', LIMITS.collectionBytes)));
  return bbox && parseBbox(bbox, 'bbox');
}

export function loadSettings(options: SettingsOptions): Promise<{ settings: Settings; config: ParsedConfig }> {
  return asUsage(async () => {
    const [json, name] = await fileOrValue(options.config ?? {}, 'config', LIMITS.documentBytes);
    const config = validate(configSchema, json, name);
    const configured = toSettings(config, name);
    const settings = options.products ? wantProducts(configured, options.products, 'products') : configured;
    return { config, settings: { ...settings, area: await loadArea(options) } };
  });
}
