// A point file's coordinate system, and the size of its units.
import { range } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { openProjection } from '@verdigrid/core/geo/crs';
import { geodesicHectares } from '@verdigrid/core/geo/hectares';
import { rectangle } from '@verdigrid/core/geo/polygons';
import {
  decodeGeoKeys,
  epsgCode,
  GEO_KEY,
  type GeoKeys,
  geoKeysOfEpsg,
  USER_DEFINED,
} from '@verdigrid/core/tiff/geokeys';
import type { PointFile } from './header.ts';

const FOOT = 0.3048;
/** EPSG's metre, international foot and US survey foot. */
const METRES_BY_UNIT_CODE: Readonly<Record<string, number>> = { 9001: 1, 9002: FOOT, 9003: 1200 / 3937 };

export interface Coordinates {
  crs: GeoKeys;
  /** In one of the file's units, on the ground and in height. */
  metresAcross: number;
  metresUp: number;
}

/** The first element of WKT with one of these names, up to its closing bracket. */
function findWktElement(text: string, names: string): string {
  const start = text.search(new RegExp(`\\b(${names})\\[`));
  for (let i = text.indexOf('[', start), depth = 0; start >= 0 && i < text.length; i++) {
    depth += Number(text[i] === '[') - Number(text[i] === ']');
    if (depth === 0) return text.slice(start, i);
  }
  return '';
}

/** LAS keeps GeoTIFF's key directory, doubles and text in records that have those tags' numbers. */
function statedKeys({ records }: PointFile): GeoKeys {
  const [table, doubles, text] = [34735, 34736, 34737].map(
    (number) => records.get(`LASF_Projection/${number}`) ?? Buffer.alloc(0),
  ) as [Buffer, Buffer, Buffer];
  return decodeGeoKeys(
    range(0, table.length >> 1).map((i) => table.readUInt16LE(2 * i)),
    range(0, doubles.length >> 3).map((i) => doubles.readDoubleLE(8 * i)),
    text.toString('latin1'),
  );
}

/** Nothing, if the keys state neither a unit of height nor a known vertical system. */
async function verticalUnitMetres(keys: GeoKeys): Promise<number | undefined> {
  const stated = METRES_BY_UNIT_CODE[String(keys[GEO_KEY.verticalUnit])];
  const system = keys[GEO_KEY.verticalCrs];
  if (stated || typeof system !== 'number' || system === USER_DEFINED) return stated;
  const { toProj4 } = await import('geotiff-geokeys-to-proj4');
  const { conversionParameters, errors } = toProj4({ GeographicTypeGeoKey: 4326, VerticalCSTypeGeoKey: system });
  return Object.keys(errors).length === 0 ? Math.abs(conversionParameters.z) : undefined;
}

export async function readCoordinateSystem(file: PointFile, epsg?: number): Promise<Coordinates> {
  const keys = statedKeys(file);
  // Record 2112 is the coordinate system as WKT.
  const wkt = file.records.get('LASF_Projection/2112')?.toString('latin1') ?? '';
  const inWkt = Number(/(?:AUTHORITY|ID)\["EPSG", *"?(\d+)"?\]\s*$/.exec(findWktElement(wkt, 'PROJCS|PROJCRS'))?.[1]);
  const code = epsg ?? (inWkt || epsgCode(keys));
  if (!code && !keys[GEO_KEY.projectedCrs])
    throw new InvalidInputError(
      `${file.name} names no projected coordinate system by its code. Give one, as in: --crs EPSG:32636`,
    );
  const crs = code ? geoKeysOfEpsg(code) : keys;
  const projection = await openProjection(crs, file.name);
  if (projection.isGeographic)
    throw new InvalidInputError(`${file.name} is in degrees. Reproject it, to UTM for example.`);

  // A square of 100 units covers a hectare if they are metres, so the root of its hectares is the unit in metres.
  const [x, y] = file.bounds;
  const side = Math.sqrt(geodesicHectares([[rectangle([x, y, x + 100, y + 100]).map(projection.toLonLat)]]));
  const metresAcross = [1, FOOT].find((unit) => Math.abs(side / unit - 1) < 0.02);
  if (!metresAcross)
    throw new InvalidInputError(
      `${file.name}: its coordinates are neither metres nor feet on the ground. Check --crs, or reproject it to UTM.`,
    );
  const statedAcross = epsg || inWkt ? undefined : METRES_BY_UNIT_CODE[String(keys[GEO_KEY.projectedUnit])];
  if (statedAcross && Math.abs(statedAcross / metresAcross - 1) > 0.01)
    throw new InvalidInputError(
      `${file.name} is in ${statedAcross === 1 ? 'metres' : 'feet'}, and its coordinate system is not. Give the code of the same system in that unit with --crs.`,
    );
  const upInWkt = Number(/UNIT\["[^"]*", *([\d.]+)/.exec(findWktElement(wkt, 'VERT_CS|VERTCRS|VERTCS'))?.[1]);
  return {
    crs,
    metresAcross,
    metresUp: upInWkt || ((await verticalUnitMetres(keys)) ?? metresAcross),
  };
}
