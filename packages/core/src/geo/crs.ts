import proj4 from 'proj4';
import { InvalidInputError } from '../errors.ts';
import { epsgCode, GEO_KEY, type GeoKeys, namedGeoKeys } from '../tiff/geokeys.ts';
import type { Point } from './polygons.ts';

/** Between a raster's own coordinates and WGS 84 longitude and latitude. */
export interface Projection {
  /** Its coordinates are already degrees from Greenwich. */
  isGeographic: boolean;
  toMap(lonLat: Point): Point;
  toLonLat(point: Point): Point;
}

const WGS84 = '+proj=longlat +datum=WGS84';

/** The systems that nearly all scenes use need no database. EPSG 326zz and 327zz are UTM zone zz, north and south. */
function commonDefinition(epsg = 0): string | undefined {
  const [family, zone] = [Math.floor(epsg / 100), epsg % 100];
  if ((family === 326 || family === 327) && zone >= 1 && zone <= 60) {
    return `+proj=utm +zone=${zone}${family === 327 ? ' +south' : ''} +datum=WGS84`;
  }
  return epsg === 4326 ? WGS84 : undefined;
}

/** The library knows few datums' shifts, and a missing one puts a national grid 100 m or more out of place. */
async function findDatumShift(keys: GeoKeys): Promise<string | undefined> {
  if (keys[GEO_KEY.datumShift]) return String(keys[GEO_KEY.datumShift]);
  // By the parameters of +towgs84, the EPSG codes of the systems that take them.
  const { default: shifts } = await import('./datum-shifts.json', { with: { type: 'json' } });
  const code = epsgCode(keys) ?? Number(keys[GEO_KEY.geographicCrs]);
  return Object.entries(shifts).find(([, codes]) => codes.includes(code))?.[0];
}

/** A PROJ string, and how many of its units make one of the raster's. */
async function lookUpDefinition(keys: GeoKeys): Promise<{ definition: string; unit: number }> {
  const { toProj4 } = await import('geotiff-geokeys-to-proj4');
  const { proj4: found, conversionParameters, errors } = toProj4(namedGeoKeys(keys));
  const unknown =
    errors.CRSNotSupported ?? errors.conversionNotSupported ?? errors.coordinateTransformationNotSupported;
  if (unknown !== undefined) throw new Error(`unknown code ${unknown}`);
  const shift = await findDatumShift(keys);
  const definition = shift ? `${found.replace(/ \+towgs84=\S+/, '')} +towgs84=${shift}` : found;
  // Where the definition converts its own unit, the library reports that unit all the same.
  return { definition, unit: definition.includes('+to_meter') ? 1 : conversionParameters.x };
}

export async function openProjection(keys: GeoKeys, name: string): Promise<Projection> {
  try {
    const common = commonDefinition(epsgCode(keys));
    const { definition, unit } = common ? { definition: common, unit: 1 } : await lookUpDefinition(keys);
    const converter = proj4(WGS84, definition);
    return {
      isGeographic: definition.includes('+proj=longlat') && unit === 1 && !/\+pm=(?!0 )/.test(definition),
      toMap: (lonLat) => {
        const [x, y] = converter.forward(lonLat);
        return [x / unit, y / unit];
      },
      toLonLat: ([x, y]) => converter.inverse<Point>([x * unit, y * unit]),
    };
  } catch (cause) {
    throw new InvalidInputError(`${name} has a coordinate system that is not supported. Reproject it with gdalwarp.`, {
      cause,
    });
  }
}
