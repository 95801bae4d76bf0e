// Makes a STAC item of a Landsat scene's metadata file, in any of its three forms.

import { InvalidInputError } from '@verdigrid/core/errors';
import { validate } from '@verdigrid/core/input/validate';
import { bandNumbers } from '@verdigrid/core/sensors/landsat-names';
import * as z from 'zod';

export const MTL_FILE = /(^|[\\/_])MTL\.(txt|json|xml)(\?|$)/i;

/** KEY = value, "KEY": "value", or <KEY>value. */
const FIELD = /\b([A-Z][A-Z\d_]{2,80})(?: *= *|" *: *|>)"?([^"<>{}\r\n,]+)/g;

const number = z.string().transform(Number).pipe(z.number('expected a number'));
const CORNERS = ['UL', 'LL', 'LR', 'UR', 'UL'];

const mtlSchema = z.object({
  LANDSAT_PRODUCT_ID: z.string(),
  COLLECTION_NUMBER: number.refine(
    (value) => value >= 2,
    'only Collection 2 is read. Download the scene again from there.',
  ),
  PROCESSING_LEVEL: z.string(),
  SPACECRAFT_ID: z.string(),
  SENSOR_ID: z.string().refine((sensor) => sensor !== 'MSS', 'MSS scenes are not read. Use a TM, ETM+ or OLI scene.'),
  DATE_ACQUIRED: z.string(),
  SCENE_CENTER_TIME: z.string(),
  CLOUD_COVER: number,
  SUN_AZIMUTH: number,
  SUN_ELEVATION: number,
});

type Fields = ReadonlyMap<string, string>;
type Assets = [key: string, asset: { href: string; 'raster:scale'?: number; 'raster:offset'?: number }][];

/** A Level-2 file ends with the record of its Level-1 parent, under the same names. So the first of each counts. */
function readFields(text: string): Fields {
  const pairs = [...text.matchAll(FIELD)].map(([, key = '', value = '']) => [key, value.trim()] as const);
  return new Map(pairs.filter(([, value]) => value !== '').reverse());
}

/** The sensor finds these by the ends of their names. */
function namedFiles(fields: Fields, pattern: RegExp): Assets {
  return [...fields]
    .filter(([key, file]) => key.startsWith('FILE_NAME_') && pattern.test(file))
    .map(([key, href]) => [key, { href }]);
}

function calibratedBand(
  fields: Fields,
  key: string,
  band: string,
  quantity: string,
  divisor: number,
  name: string,
): Assets {
  const href = fields.get(`FILE_NAME_BAND_${band}`);
  if (!href) return [];
  const [gain = 0, bias = 0] = ['MULT', 'ADD'].map((term) => {
    const field = `${quantity}_${term}_BAND_${band}`;
    return validate(number, fields.get(field), `${name}: ${field}`);
  });
  // A gain of 0 marks a sensor that was switched off.
  return gain === 0 ? [] : [[key, { href, 'raster:scale': gain / divisor, 'raster:offset': bias / divisor }]];
}

/** Reflectance at the top of the atmosphere, for the sun's height at the scene's centre; and thermal radiance. */
function levelOne(
  fields: Fields,
  mission: number,
  sunElevation: number,
  name: string,
): { assets: Assets; constants: object } {
  const { reflective, thermal } = bandNumbers(mission);
  // Of Landsat 7's two thermal gains, the low one saturates less.
  const radiances = Object.entries({
    trad: mission === 7 ? '6_VCID_1' : String(thermal),
    ...(mission >= 8 && { trad2: '11' }),
  });
  const sine = Math.sin((sunElevation * Math.PI) / 180);
  const sunlit = sine > 0 ? Object.entries(reflective) : [];
  return {
    assets: [
      ...sunlit.flatMap(([key, band]) => calibratedBand(fields, key, String(band), 'REFLECTANCE', sine, name)),
      ...radiances.flatMap(([key, band]) => calibratedBand(fields, key, band, 'RADIANCE', 1, name)),
    ],
    constants: {
      'verdigrid:thermal': radiances.flatMap(([key, band]) => {
        const [k1, k2] = [1, 2].map((n) => Number(fields.get(`K${n}_CONSTANT_BAND_${band}`)));
        return k1 && k2 ? { name: key, k1, k2 } : [];
      }),
    },
  };
}

/** `isPresent` is asked of each file that it names. */
export async function itemFromMtl(
  text: string,
  name: string,
  isPresent: (file: string) => Promise<boolean>,
): Promise<object> {
  const fields = readFields(text);
  if (fields.size === 0) throw new InvalidInputError(`${name} is not a Landsat MTL file. Download it again.`);
  const mtl = validate(mtlSchema, Object.fromEntries(fields), name);
  const { assets, constants } = mtl.PROCESSING_LEVEL.startsWith('L1')
    ? levelOne(fields, Number(mtl.SPACECRAFT_ID.replace(/\D/g, '')), mtl.SUN_ELEVATION, name)
    : { assets: namedFiles(fields, /_S[RT]_\w+\.TIF$/i), constants: {} };
  const listed = [...assets, ...namedFiles(fields, /_QA_(PIXEL|RADSAT)\.TIF$/i)];
  const present = await Promise.all(listed.map(([, { href }]) => isPresent(href)));
  const ring = CORNERS.map((corner) =>
    ['LON', 'LAT'].map((axis) => Number(fields.get(`CORNER_${corner}_${axis}_PRODUCT`))),
  );
  return {
    type: 'Feature',
    id: mtl.LANDSAT_PRODUCT_ID,
    geometry: { type: 'Polygon', coordinates: [ring] },
    properties: {
      datetime: `${mtl.DATE_ACQUIRED}T${mtl.SCENE_CENTER_TIME}`,
      platform: mtl.SPACECRAFT_ID,
      'eo:cloud_cover': mtl.CLOUD_COVER,
      'view:sun_azimuth': mtl.SUN_AZIMUTH,
      'view:sun_elevation': mtl.SUN_ELEVATION,
      'landsat:correction': mtl.PROCESSING_LEVEL,
      'verdigrid:from_mtl': true,
      ...constants,
    },
    assets: Object.fromEntries(listed.filter((_, index) => present[index])),
  };
}
