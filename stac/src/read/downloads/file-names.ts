// What providers' file names say of a scene.

import { toUtc } from '@verdigrid/core/input/timestamp';
import { PRODUCT_ID } from '@verdigrid/core/sensors/landsat-names';

export const RASTER_NAME = /\.(tiff?|jp2)$/i;
export const SAFE_METADATA = /^(MTD_MSIL(1C|2A)|S2._\w+_MTD_SAFL(1C|2A)_\w+)\.xml$/i;
export const SAFE_NAME = /S2[A-Z]_MSIL(?:1C|2A)_(\d{8}T\d{6})_N\d{4}_R\d{3}_(T\d\d[A-Z]{3})_\d{8}T\d{6}/;

const HLS_GRANULE = /HLS\.[LS]30\.T\d\d[A-Z]{3}\.(\d{4})(\d{3})T(\d{6})\.v2\.\d/;
const HLS_BAND = /\.(B\d[\dA]|Fmask)\./;
const LANDSAT_BAND = /_(SR_B\d|ST_B\d+|ST_(?:TRAD|URAD|DRAD|ATRAN|EMIS)|QA_PIXEL|QA_RADSAT|B\d+)[._]/i;
/** As in a SAFE product. Only Level-2A adds the resolution. */
const ESA_IMAGE = /(T\d\d[A-Z]{3})_(\d{8}T\d{6})_(?:B\d[\dA]|[A-Z]{3})(_\d\dm)?[._]/;
const EARTH_SEARCH_ID = /S2[A-Z]_\d\d?[A-Z]{3}_(\d{8})_\d+_L(?:1C|2A)/;
const SENTINEL_BAND = /[._-](B\d[\dA]|SCL)(?:_(\d\d)m)?[._]/;

export interface NamedScene {
  /** The sensors know a scene by its id, or else by its collection. */
  id: string;
  collection?: string;
  datetime: string | undefined;
  /** Absent for a file of several bands, or of none that is read. */
  band: string | undefined;
  metres?: number;
}

/** From 20220612 or 20220612T101559. */
function expandTime(compact = ''): string | undefined {
  return toUtc(compact.replace(/^(....)(..)(..)/, '$1-$2-$3').replace(/T(..)(..)(..)/, 'T$1:$2:$3'));
}

function hlsScene(file: string): NamedScene | undefined {
  const [id, year = '', day, time] = HLS_GRANULE.exec(file) ?? [];
  if (!id) return undefined;
  const date = new Date(Date.UTC(Number(year), 0, Number(day))).toISOString().slice(0, 10).replaceAll('-', '');
  const datetime = date.startsWith(year) ? expandTime(`${date}T${time}`) : undefined;
  return { id, datetime, band: HLS_BAND.exec(file)?.[1] };
}

function landsatScene(file: string): NamedScene | undefined {
  const id = PRODUCT_ID.exec(file)?.[0];
  return id
    ? { id, datetime: expandTime(id.split('_')[3]), band: LANDSAT_BAND.exec(file)?.[1]?.toUpperCase() }
    : undefined;
}

/** The id of a Level-2A product's bands where its own name is lost. */
export const bareBandsId = (tile: string, time: string): string => `S2_L2A_${tile}_${time}`;

function sentinelScene(file: string): NamedScene | undefined {
  const [, band, metres] = SENTINEL_BAND.exec(file) ?? [];
  const shared = { collection: 'sentinel-2-l2a', band, metres: Number(metres ?? 0) };
  const [product, start] = SAFE_NAME.exec(file) ?? EARTH_SEARCH_ID.exec(file) ?? [];
  if (product) return { ...shared, id: product, datetime: expandTime(start) };
  const [, tile, time = '', resolution] = ESA_IMAGE.exec(file) ?? [];
  if (!tile) return undefined;
  return { ...shared, id: resolution ? bareBandsId(tile, time) : `S2_L1C_${tile}_${time}`, datetime: expandTime(time) };
}

export function namedScene(file: string): NamedScene | undefined {
  return hlsScene(file) ?? landsatScene(file) ?? sentinelScene(file);
}

/** The one day that a name gives, as 2022-06-12 or 20220612. Two would be a period. */
export function namedDay(file: string): string | undefined {
  const matches = file.matchAll(/(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?!\d)/g);
  const days = new Set([...matches].flatMap(([, year, , month, day]) => toUtc(`${year}-${month}-${day}`) ?? []));
  return days.size === 1 ? [...days][0] : undefined;
}
