import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Database } from 'node-sqlite3-wasm';
import * as z from 'zod';
import { enforceLimit, LIMITS } from '../limits.ts';
import type { Notify, OutlineLayer, SourceFeature } from './layer.ts';
import { loadLibrary } from './libraries.ts';
import { WkbReader } from './wkb.ts';

const TABLES = `
  select table_name as "table", column_name as "column", organization, organization_coordsys_id as code, definition,
    (select type from sqlite_master where name = table_name collate nocase) as kind
  from gpkg_geometry_columns left join gpkg_spatial_ref_sys using (srs_id) order by table_name`;

const tableSchema = z.object({
  table: z.string(),
  column: z.string(),
  organization: z.string().nullable(),
  code: z.number().nullable(),
  definition: z.string().nullable(),
  kind: z.string().nullable(),
});
type Table = z.output<typeof tableSchema>;

/** "GP", a version, flags and a system's id. An envelope follows, of a size that bits 1 to 3 of the flags give. */
const GEOMETRY_HEADER = { flags: 3, size: 8 };
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];

function readGeometry(blob: unknown, wkb: WkbReader): unknown {
  if (blob === null) return undefined;
  const isMarked = blob instanceof Uint8Array && String.fromCharCode(...blob.subarray(0, 2)) === 'GP';
  const envelope = isMarked ? ENVELOPE_BYTES[((blob[GEOMETRY_HEADER.flags] ?? 0) >> 1) & 7] : undefined;
  if (!isMarked || envelope === undefined) throw new Error('a geometry has no valid header');
  return wkb.read(blob.subarray(GEOMETRY_HEADER.size + envelope));
}

function readFeatures(database: Database, { table, column }: Table, wkb: WkbReader, name: string): SourceFeature[] {
  const rows = database.prepare(`select * from "${table.replaceAll('"', '""')}"`);
  try {
    const features: SourceFeature[] = [];
    for (const row of rows.iterate()) {
      const cells = Object.entries(row);
      const isGeometry = (key: string): boolean => key.toLowerCase() === column.toLowerCase();
      const properties = cells
        .filter(([key, value]) => !isGeometry(key) && !(value instanceof Uint8Array))
        .map(([key, value]) => [key, typeof value === 'bigint' ? String(value) : value]);
      const geometry = readGeometry(cells.find(([key]) => isGeometry(key))?.[1], wkb);
      features.push({ properties: Object.fromEntries(properties), geometry });
      enforceLimit(`${name}: features`, features.length, LIMITS.zones, 'Split the file.');
    }
    return features;
  } finally {
    rows.finalize();
  }
}

function readTables(database: Database, file: string, notify: Notify): OutlineLayer[] {
  const tables = database.all(TABLES).map((row) => tableSchema.safeParse(row).data);
  const wkb = new WkbReader(file);
  return tables.flatMap((table): OutlineLayer[] => {
    if (!table) throw new Error('its list of layers is damaged');
    const { organization, code, definition, kind } = table;
    const title = tables.length > 1 ? table.table : undefined;
    const name = title ? `${file}: ${title}` : file;
    // A view is a query, which could run for ever.
    if (kind === 'view') {
      notify(`Warning: ${name} is a view, and is left out. Export it as a layer.`);
      return [];
    }
    const epsg = organization?.toUpperCase() === 'EPSG' && code ? code : undefined;
    const wkt = definition?.includes('[') && !/^(LOCAL_CS|ENGCRS)/.test(definition) ? definition : undefined;
    const system = epsg || wkt ? { epsg, wkt } : undefined;
    return [{ name, title, format: 'GeoPackage', system, features: readFeatures(database, table, wkb, name) }];
  });
}

/** `log` is the -wal file, which holds the latest edits while a GIS has the GeoPackage open. */
export function readGeoPackage(bytes: Buffer, log: Buffer | undefined, name: string, notify: Notify): OutlineLayer[] {
  // SQLite writes a lock beside what it opens, and the user's folder may be read-only, or a zip.
  const folder = mkdtempSync(join(tmpdir(), 'verdigrid-'));
  let database: Database | undefined;
  try {
    const copy = join(folder, 'outlines.gpkg');
    writeFileSync(copy, bytes);
    if (log) writeFileSync(`${copy}-wal`, log);
    database = new (loadLibrary('node-sqlite3-wasm').Database)(copy);
    // This build has no shared memory, which a write-ahead log otherwise needs.
    database.exec('pragma locking_mode = exclusive; pragma trusted_schema = off');
    return readTables(database, name, notify);
  } finally {
    database?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
