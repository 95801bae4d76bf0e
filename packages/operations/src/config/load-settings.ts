import { asUsage, UsageError } from '@verdigrid/core/errors';
import { parseBbox } from '@verdigrid/core/geo/area';
import type { Notify } from '@verdigrid/core/outlines/layer';
import type { OutlineSource } from '@verdigrid/core/outlines/read';
import { Sources } from '@verdigrid/core/storage/sources';
import type { Config } from './config.ts';
import { type LoadedConfig, loadArea, loadConfig, openPolicy } from './load.ts';
import { wantProducts } from './settings.ts';

export interface SettingsOptions {
  /** A JSON file's path, or its content. */
  config?: string | Config | undefined;
  /** Replaces the config's list. */
  products?: readonly string[] | undefined;
  /** The area of interest. */
  aoi?: OutlineSource | undefined;
  /** West, south, east, north, in degrees. */
  bbox?: readonly number[] | undefined;
}

/** The config, overruled by the caller's options. */
export function loadSettings(
  { config = {}, products, aoi, bbox }: SettingsOptions,
  notify?: Notify,
): Promise<LoadedConfig & { sources: Sources }> {
  return asUsage(() => {
    if (aoi !== undefined && bbox) throw new UsageError('Give either aoi or bbox, not both.');
    const loaded = loadConfig(config, aoi === undefined && !bbox ? notify : undefined);
    const settings = products ? wantProducts(loaded.settings, products, 'products') : loaded.settings;
    const area = aoi === undefined ? bbox && parseBbox(bbox, 'bbox') : loadArea(aoi, 'aoi', notify);
    return {
      ...loaded,
      settings: { ...settings, area: area ?? settings.area },
      sources: new Sources(openPolicy(loaded.config)),
    };
  });
}
