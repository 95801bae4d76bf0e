// Makes a STAC item of a Sentinel-2 SAFE product's metadata file.

import { InvalidInputError } from '@verdigrid/core/errors';
import { decodeText } from '@verdigrid/core/input/text';
import { toUtc } from '@verdigrid/core/input/timestamp';
import { validate } from '@verdigrid/core/input/validate';
import { wrongLevel } from '@verdigrid/core/sensors/sentinel2';
import { resolveHref } from '@verdigrid/core/storage/href';
import { withoutSecrets } from '@verdigrid/core/storage/http';
import type { Reader } from '@verdigrid/core/storage/storage';
import * as z from 'zod';
import { presenceNear } from '../folders.ts';
import { readTile, type Tile } from './safe-tile.ts';
import { content, contentWhere, elements, refuseTruncated } from './safe-xml.ts';

/** In the order of ESA's band_id. */
const BANDS = ['B01', 'B02', 'B03', 'B04', 'B05', 'B06', 'B07', 'B08', 'B8A', 'B09', 'B10', 'B11', 'B12'];
const IMAGE_FILE =
  /^(?<granule>GRANULE\/\w[\w.]*)\/IMG_DATA\/(?:R\d\dm\/)?(?<stem>\w+_(?<band>B\d[\dA]|SCL)_(?<metres>\d\d)m)$/;
/** Some mirrors, and some people, convert the bands. */
const EXTENSIONS = ['jp2', 'tif', 'tiff'];
/** Four copies of each band would be more than any product lists. */
const MOST_IMAGES = 64;

const number = z
  .string()
  .regex(/^[-+]?\d+(\.\d+)?$/, 'expected a number')
  .transform(Number);
const time = z.string().refine(toUtc, 'expected a date and time');

const productSchema = z.object({
  PRODUCT_URI: z.string().regex(/^S2[A-Z]_[\w.]+$/, "expected the product's name"),
  PRODUCT_START_TIME: time,
  GENERATION_TIME: time.optional(),
  PROCESSING_BASELINE: z.string().regex(/^\d\d\.\d\d$/, 'expected one such as 05.11'),
  SPACECRAFT_NAME: z.string().optional(),
  BOA_QUANTIFICATION_VALUE: number.refine((value) => value > 0, 'expected a number above 0'),
  Cloud_Coverage_Assessment: number.optional().catch(undefined),
});

interface Image {
  band: string;
  metres: number;
  granule: string;
  /** Relative to the metadata file, likeliest first. */
  paths: string[];
}

/** Finest first. A band may also have been saved beside the metadata file. */
function listedImages(xml: string): Image[] {
  const images = elements(xml, 'IMAGE_FILE').flatMap((file) => {
    const path = file.content.replace(/\.(jp2|tiff?)$/, '');
    const { granule = '', stem, band, metres } = IMAGE_FILE.exec(path)?.groups ?? {};
    const paths = [path, stem].flatMap((place) => EXTENSIONS.map((extension) => `${place}.${extension}`));
    return band ? { band, metres: Number(metres), granule, paths } : [];
  });
  return images.slice(0, MOST_IMAGES).sort((a, b) => a.metres - b.metres);
}

/** reflectance = (stored + BOA_ADD_OFFSET) / BOA_QUANTIFICATION_VALUE. With no offsets listed, the baseline decides. */
function radiometry(xml: string, band: string, quantification: number, name: string): object {
  const id = BANDS.indexOf(band);
  if (id < 0) return {};
  const stated = contentWhere(xml, 'BOA_ADD_OFFSET', 'band_id', id);
  const offset = xml.includes('BOA_ADD_OFFSET') && validate(number, stated, `${name}: BOA_ADD_OFFSET of ${band}`);
  const nanometres = Number(content(contentWhere(xml, 'Spectral_Information', 'bandId', id), 'CENTRAL'));
  return {
    'raster:scale': 1 / quantification,
    ...(offset !== false && { 'raster:offset': offset / quantification }),
    ...(nanometres > 0 && { 'eo:center_wavelength': nanometres / 1000 }),
  };
}

/** ESA lists latitude first. */
function footprint(xml: string): object {
  const rings = elements(xml, 'EXT_POS_LIST').map((list) => {
    const values = list.content.split(/\s+/).map(Number);
    return values.flatMap((latitude, index) => (index % 2 === 0 ? [[values[index + 1], latitude]] : []));
  });
  return { type: 'MultiPolygon', coordinates: rings.map((ring) => [ring]) };
}

function refuseOtherProducts(xml: string, name: string): void {
  if (!xml.includes('Level-2A_User_Product')) {
    const level = /Level-(\w+)_User_Product/.exec(xml)?.[1];
    throw wrongLevel(name, level);
  }
  refuseTruncated(xml, 'User_Product', name);
  if (xml.includes('<IMAGE_ID')) {
    throw new InvalidInputError(
      `${name} has the layout of before December 2016, which is not read. Download the reprocessed Level-2A product.`,
    );
  }
}

export async function itemFromSafe(reader: Reader, xml: string, location: string, name: string): Promise<object> {
  refuseOtherProducts(xml, name);
  const fields = Object.keys(productSchema.shape).map((tag) => [tag, content(xml, tag)]);
  const product = validate(productSchema, Object.fromEntries(fields), name);

  const isPresent = await presenceNear(reader, location);
  const firstPresent = async (paths: readonly string[]): Promise<string | undefined> => {
    for (const path of paths) if (await isPresent(resolveHref(path, location))) return path;
    return undefined;
  };
  const images = listedImages(xml);
  const tilePath = await firstPresent([`${images[0]?.granule}/MTD_TL.xml`, 'MTD_TL.xml']);
  const tile = tilePath === undefined ? undefined : await fetchTile(reader, resolveHref(tilePath, location));

  const assets: Record<string, object> = {};
  for (const { band, metres, paths } of images) {
    const href = band in assets ? undefined : await firstPresent(paths);
    if (href)
      assets[band] = { href, ...radiometry(xml, band, product.BOA_QUANTIFICATION_VALUE, name), ...tile?.grid(metres) };
  }
  if (!BANDS.some((band) => band in assets)) {
    throw new InvalidInputError(
      `${name}: IMAGE_FILE: none of the bands that it lists is there. Give the whole product, with its GRANULE folder.`,
    );
  }
  return {
    type: 'Feature',
    id: product.PRODUCT_URI.replace(/\.SAFE$/, ''),
    collection: 'sentinel-2-l2a',
    geometry: footprint(xml),
    properties: {
      datetime: product.PRODUCT_START_TIME,
      platform: product.SPACECRAFT_NAME,
      constellation: 'sentinel-2',
      instruments: ['msi'],
      'eo:cloud_cover': product.Cloud_Coverage_Assessment,
      's2:processing_baseline': product.PROCESSING_BASELINE,
      's2:generation_time': product.GENERATION_TIME,
      ...tile?.properties,
    },
    assets,
  };
}

async function fetchTile(reader: Reader, href: string): Promise<Tile> {
  const name = withoutSecrets(href);
  return readTile(decodeText((await reader.read(href)).bytes, name), name);
}
