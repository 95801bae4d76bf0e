import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import type { LoadedConfig } from '@verdigrid/operations/config/load';
import { mapPaths } from '@verdigrid/operations/config/paths';
import { FileSystem } from 'aws-cdk-lib';
import { Code, LayerVersion } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';

const CONFIG_FILE = 'verdigrid.json';
const AREA_FILE = 'area.geojson';
/** Most of the bulk of SNAP's networks. */
const UNUSED = /_TestCases$/;

/** Lambda unpacks layers under /opt. */
export const DEPLOYED_CONFIG_PATH = `/opt/${CONFIG_FILE}`;

/** The config and the files that it names. They would not fit in the 4 KB of a function's environment. */
export function configLayer(scope: Construct, id: string, { config, settings }: LoadedConfig): LayerVersion {
  const folder = FileSystem.mkdtemp('verdigrid-');
  try {
    let files = 0;
    const moved = mapPaths({ ...config, area: undefined }, (path) => {
      const copy = `${++files}/${basename(path)}`;
      cpSync(path, join(folder, copy), { recursive: true, dereference: true, filter: (name) => !UNUSED.test(name) });
      return copy;
    });
    writeFileSync(join(folder, CONFIG_FILE), JSON.stringify({ ...moved, area: AREA_FILE }));
    writeFileSync(join(folder, AREA_FILE), JSON.stringify(toGeometry(settings.area ?? [])));
    return new LayerVersion(scope, id, { code: Code.fromAsset(folder), description: "verdigrid's config and area" });
  } finally {
    // The layer has copied it into the cloud assembly.
    rmSync(folder, { recursive: true });
  }
}
