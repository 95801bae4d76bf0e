// Makes a STAC item of rasters that came with none, as far as their names and band descriptions settle it.

import { mapConcurrently } from '@verdigrid/core/async';
import { InvalidInputError } from '@verdigrid/core/errors';
import { REFLECTANCE_BANDS } from '@verdigrid/core/sensors/band-names';
import { wrongLevel } from '@verdigrid/core/sensors/sentinel2';
import { hrefFileName, resolveHref } from '@verdigrid/core/storage/href';
import type { Reader } from '@verdigrid/core/storage/storage';
import { openRaster } from '@verdigrid/core/tiff/raster';
import { isListed, listFolder, parentFolder, presenceNear, within } from '../folders.ts';
import { type NamedScene, namedDay, namedScene, RASTER_NAME, SAFE_METADATA, SAFE_NAME } from './file-names.ts';

const WRITE_AN_ITEM = 'Give a STAC item that lists it, or the product as it was downloaded.';
/** From IMG_DATA/R10m up to a SAFE product's top. */
const FOLDERS_UP = 4;
const PROBES_AT_ONCE = 8;

const NUMBERED = ['B01', 'B02', 'B03', 'B04', 'B05', 'B06', 'B07', 'B08', 'B8A', 'B09', 'B11', 'B12'];
const LANDSAT_LAYERS = [
  ...['B1', 'B2', 'B3', 'B4', 'B5', 'B6', 'B7'].map((band) => `SR_${band}`),
  ...['B6', 'B10', 'TRAD', 'URAD', 'DRAD', 'ATRAN', 'EMIS'].map((band) => `ST_${band}`),
  ...['QA_PIXEL', 'QA_RADSAT'],
];

const isLandsat = ({ id }: NamedScene): boolean => id.startsWith('L');

/** The MTL or the SAFE metadata that a raster belongs to, which says more than any name. */
export async function findMetadata(reader: Reader, href: string): Promise<string | undefined> {
  const scene = namedScene(hrefFileName(href));
  if (!scene) return undefined;
  if (isLandsat(scene)) {
    const isPresent = await presenceNear(reader, href);
    for (const form of ['txt', 'json', 'xml']) {
      const mtl = resolveHref(`${scene.id}_MTL.${form}`, href);
      if (await isPresent(mtl)) return mtl;
    }
  }
  if (!scene.id.startsWith('S2_') || !isListed(href)) return undefined;
  let folder = parentFolder(href);
  for (let up = 0; up <= (href.includes('IMG_DATA') ? FOLDERS_UP : 0); up++, folder = parentFolder(folder)) {
    const metadata = (await listFolder(reader, folder)).files.find((file) => SAFE_METADATA.test(file));
    if (metadata) return within(folder, metadata);
  }
  return undefined;
}

/** On a server, each band's name has to be tried. */
async function filesBeside(reader: Reader, href: string, scene: NamedScene): Promise<string[]> {
  if (isListed(href)) {
    const folder = parentFolder(href);
    // ESA keeps each resolution in a folder of its own.
    const isResolution = (name: string): boolean => /^R\d\dm$/.test(name);
    const above = parentFolder(folder);
    const others = isResolution(hrefFileName(folder))
      ? (await listFolder(reader, above)).folders.filter(isResolution)
      : [];
    const folders = others.length > 0 ? others.map((name) => within(above, name)) : [folder];
    const list = async (one: string): Promise<string[]> =>
      (await listFolder(reader, one)).files.filter((file) => !file.startsWith('.')).map((file) => within(one, file));
    return (await Promise.all(folders.map(list))).flat();
  }
  const bands = isLandsat(scene) ? LANDSAT_LAYERS : [...NUMBERED, scene.id.startsWith('HLS') ? 'Fmask' : 'SCL'];
  const others = bands.map((band) => resolveHref(hrefFileName(href).replace(scene.band ?? '', band), href));
  const isPresent = await mapConcurrently(others, PROBES_AT_ONCE, await presenceNear(reader, href));
  return [href, ...others.filter((_, index) => isPresent[index])];
}

/** The finest copy of each band. Of equals, that with the shortest name, which a second download's "(1)" lengthens. */
async function bandAssets(reader: Reader, href: string, scene: NamedScene): Promise<object> {
  const files = (await filesBeside(reader, href, scene)).flatMap((file) => {
    const fileName = hrefFileName(file);
    const { id, band, metres = 0 } = (RASTER_NAME.test(fileName) && namedScene(fileName)) || {};
    return id === scene.id && band ? { href: file, band, metres, length: fileName.length } : [];
  });
  files.sort((a, b) => b.metres - a.metres || b.length - a.length);
  return Object.fromEntries(files.map((file) => [file.band, { href: file.href }]));
}

/** Sentinel-2's B4 is ESA's B04. */
async function describedBands(reader: Reader, href: string): Promise<string[]> {
  const { bands } = await openRaster(reader, href);
  return bands.map(({ description = '' }) => description.trim().replace(/^B(\d)$/i, 'B0$1'));
}

/** The collection of a file whose name gives no product. Band numbers mean other bands on other sensors. */
function describedCollection(bands: readonly string[], file: string): string | undefined {
  const count = (names: readonly string[]): number => bands.filter((band) => names.includes(band.toLowerCase())).length;
  const isLevel2A = count(['scl']) > 0 || /(^|[^a-z])(S2[A-D]?|sentinel.?2).*(L2A|[_-]SR[_.-])/i.test(file);
  if (isLevel2A && bands.some((band) => NUMBERED.includes(band))) return 'sentinel-2-l2a';
  return count(REFLECTANCE_BANDS) >= 2 ? 'other' : undefined;
}

function refuseUnsettled(name: string, lacks: readonly (string | false)[]): never {
  throw new InvalidInputError(`${name} is a raster, but ${lacks.filter(Boolean).join(', and ')}. ${WRITE_AN_ITEM}`);
}

/** One file of several bands, which its own descriptions name. */
async function stackItem(reader: Reader, href: string, scene: NamedScene | undefined, name: string): Promise<object> {
  const file = hrefFileName(href);
  const bands = await describedBands(reader, href);
  const datetime = scene?.datetime ?? namedDay(file);
  const collection = scene ? scene.collection : describedCollection(bands, file);
  const isDescribed = bands.filter(Boolean).length >= 2;
  if (!datetime || !isDescribed || !(scene || collection)) {
    refuseUnsettled(name, [
      !datetime && 'its name gives no single date, such as 2024-06-12',
      !isDescribed && 'neither its name nor its band descriptions say which bands it holds',
      isDescribed && !scene && !collection && `nothing says which sensor's bands ${bands.slice(0, 4).join(', ')} are`,
    ]);
  }
  const assets = { bands: { href, type: 'image/tiff', bands: bands.map((band) => ({ name: band })) } };
  return { id: scene?.id ?? file.replace(RASTER_NAME, ''), collection, properties: { datetime }, assets };
}

function refuseUncalibrated({ id }: NamedScene, name: string): void {
  if (/^L..._L1/.test(id)) {
    throw new InvalidInputError(
      `${name} is Landsat Level-1, whose raw numbers need the scene's MTL file. Put ${id}_MTL.txt beside it.`,
    );
  }
  if (/^L.*_01_..$/.test(id))
    throw new InvalidInputError(`${name} is of Landsat Collection 1. Download the scene again from Collection 2.`);
  if (/^S2.*L1C/.test(id)) throw wrongLevel(name, '1C');
}

/** The scene of the raster at `href`, with the other bands that lie beside it. */
export async function itemFromRaster(reader: Reader, href: string, name: string): Promise<object> {
  const named = namedScene(hrefFileName(href));
  // A SAFE folder that has lost its metadata still has the baseline in its name.
  const product = named?.id.startsWith('S2_L2A') ? SAFE_NAME.exec(href) : undefined;
  const id = product && named?.id.endsWith(`${product[2]}_${product[1]}`) ? product[0] : named?.id;
  if (named) refuseUncalibrated(named, name);
  if (!named?.band) return { type: 'Feature', ...(await stackItem(reader, href, named, name)) };
  const { collection, datetime } = named;
  if (!datetime) refuseUnsettled(name, ['the date in its name does not exist']);
  return { type: 'Feature', id, collection, properties: { datetime }, assets: await bandAssets(reader, href, named) };
}
