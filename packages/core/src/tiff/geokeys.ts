import { type Directory, tagNumbers, tagText } from './directories.ts';
import { TAG } from './tags.ts';

/**
 * A coordinate system as GeoTIFF states it: by key, a code, a list of doubles, or text.
 * Results carry their source's keys, so a system that has no EPSG code survives whole.
 */
export type GeoKeys = Record<number, number | number[] | string>;

export const GEO_KEY = {
  modelType: 1024,
  rasterType: 1025,
  geographicCrs: 2048,
  datumShift: 2062,
  projectedCrs: 3072,
  projectedUnit: 3076,
  verticalCrs: 4096,
  verticalUnit: 4099,
} as const;
export const RASTER_TYPE = { area: 1, point: 2 } as const;
const MODEL_TYPE = { projected: 1, geographic: 2 } as const;
/** In place of an EPSG code: other keys spell the system out. */
export const USER_DEFINED = 32767;

export function readGeoKeys(directory: Directory): GeoKeys {
  return decodeGeoKeys(
    tagNumbers(directory, TAG.geoKeys),
    tagNumbers(directory, TAG.geoDoubles),
    tagText(directory, TAG.geoText),
  );
}

export function decodeGeoKeys(table: readonly number[], doubles: readonly number[], text = ''): GeoKeys {
  const keys: GeoKeys = {};
  // Four numbers of header, then four to a key. Location 0 means that the fourth is the value itself.
  for (let entry = 4; entry + 4 <= Math.min(table.length, 1024); entry += 4) {
    const [key = 0, location, count = 0, value = 0] = table.slice(entry, entry + 4);
    if (location === 0 && key !== 0) keys[key] = value;
    else if (location === TAG.geoDoubles) keys[key] = doubles.slice(value, value + Math.min(count, 16));
    else if (location === TAG.geoText) keys[key] = text.slice(value, value + count).replace(/\|$/, '');
  }
  return keys;
}

export function encodeGeoKeys(keys: GeoKeys): { table: number[]; doubles: number[]; text: string } {
  // The directory's version, the keys' revision (1.0), and their count. Each text ends in a bar.
  const table = [1, 1, 0, Object.keys(keys).length];
  const doubles: number[] = [];
  let text = '';
  for (const [key, value] of Object.entries(keys)) {
    if (typeof value === 'number') {
      table.push(Number(key), 0, 1, value);
    } else if (typeof value === 'string') {
      table.push(Number(key), TAG.geoText, value.length + 1, text.length);
      text += `${value}|`;
    } else {
      table.push(Number(key), TAG.geoDoubles, value.length, doubles.length);
      doubles.push(...value);
    }
  }
  return { table, doubles, text };
}

/** WGS 84, ETRS89 and NAD83. */
const GEOGRAPHIC_CODES = [4326, 4258, 4269];

/** Any other code is taken for a projected system's. */
export function geoKeysOfEpsg(code: number): GeoKeys {
  return GEOGRAPHIC_CODES.includes(code)
    ? { [GEO_KEY.modelType]: MODEL_TYPE.geographic, [GEO_KEY.geographicCrs]: code }
    : { [GEO_KEY.modelType]: MODEL_TYPE.projected, [GEO_KEY.projectedCrs]: code };
}

export function epsgCode(keys: GeoKeys): number | undefined {
  const isGeographic = keys[GEO_KEY.modelType] === MODEL_TYPE.geographic;
  const code = keys[isGeographic ? GEO_KEY.geographicCrs : GEO_KEY.projectedCrs];
  return typeof code === 'number' && code !== 0 && code !== USER_DEFINED ? code : undefined;
}

/** Equal for two sets of keys that differ only in their wording. */
export function crsIdentity(keys: GeoKeys): string {
  const epsg = epsgCode(keys);
  return epsg ? `EPSG:${epsg}` : JSON.stringify(namedGeoKeys(keys));
}

/** The keys that define a system, by the first of each run of consecutive numbers. */
const KEY_NAMES: Readonly<Record<number, string>> = {
  2048: `GeographicType GeogCitation GeogGeodeticDatum GeogPrimeMeridian GeogLinearUnits GeogLinearUnitSize
    GeogAngularUnits GeogAngularUnitSize GeogEllipsoid GeogSemiMajorAxis GeogSemiMinorAxis GeogInvFlattening
    GeogAzimuthUnits GeogPrimeMeridianLong GeogTOWGS84`,
  3072: `ProjectedCSType PCSCitation Projection ProjCoordTrans ProjLinearUnits ProjLinearUnitSize ProjStdParallel1
    ProjStdParallel2 ProjNatOriginLong ProjNatOriginLat ProjFalseEasting ProjFalseNorthing ProjFalseOriginLong
    ProjFalseOriginLat ProjFalseOriginEasting ProjFalseOriginNorthing ProjCenterLong ProjCenterLat ProjCenterEasting
    ProjCenterNorthing ProjScaleAtNatOrigin ProjScaleAtCenter ProjAzimuthAngle ProjStraightVertPoleLong`,
};

/** The numeric keys under the names of the GeoTIFF specification. */
export function namedGeoKeys(keys: GeoKeys): Record<string, number | number[]> {
  const named: Record<string, number | number[]> = {};
  for (const [first, names] of Object.entries(KEY_NAMES)) {
    for (const [index, name] of names.split(/\s+/).entries()) {
      const value = keys[Number(first) + index];
      if (value === undefined || typeof value === 'string') continue;
      named[`${name}GeoKey`] = Array.isArray(value) && value.length === 1 ? Number(value[0]) : value;
    }
  }
  // A projected system's code implies its geographic one, and readers take the pair for a contradiction.
  if (epsgCode(keys) && keys[GEO_KEY.modelType] !== MODEL_TYPE.geographic) delete named.GeographicTypeGeoKey;
  return named;
}
