// A CDK construct cannot wait for `import()`, so these load by `require`, each when a file first needs it.
// The build does not bundle them: they are dependencies of the published package.

import { createRequire } from 'node:module';
import type * as ToGeoJson from '@tmcw/togeojson';
import type * as XmlDom from '@xmldom/xmldom';
import type * as EpsgDatabase from 'geotiff-geokeys-to-proj4';
import type * as Sqlite from 'node-sqlite3-wasm';

interface Libraries {
  '@tmcw/togeojson': typeof ToGeoJson;
  '@xmldom/xmldom': typeof XmlDom;
  'geotiff-geokeys-to-proj4': typeof EpsgDatabase;
  'node-sqlite3-wasm': typeof Sqlite;
}

export function loadLibrary<Name extends keyof Libraries>(name: Name): Libraries[Name] {
  return createRequire(import.meta.url)(name);
}
