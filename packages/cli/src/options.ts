import type { Config } from '@verdigrid/operations/config/config';
import type { Progress, SceneResult } from '@verdigrid/operations/results';

export interface SettingsOptions {
  /** A JSON file's path, or its content. */
  config?: string | Config | undefined;
  /** Replaces the config's list. A scene that cannot give one of these fails. */
  products?: readonly string[] | undefined;
  /** The area of interest: a GeoJSON file's path, or its content. */
  aoi?: string | object | undefined;
  /** West, south, east, north, in degrees. */
  bbox?: readonly number[] | undefined;
}

export interface RunOptions extends SettingsOptions {
  /** STAC items: paths, https or s3 URLs, or the items themselves. */
  inputs: readonly (string | object)[];
  /** The catalog: a folder or `s3://bucket/prefix`. */
  out: string;
  /** By default, one for each core. */
  threads?: number | undefined;
  /** Computes products again even if they are up to date. */
  force?: boolean | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Called as each scene ends. */
  onResult?: ((result: SceneResult) => void) | undefined;
}
