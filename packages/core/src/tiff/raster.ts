import { CorruptRasterError, InvalidInputError } from '../errors.ts';
import type { Grid } from '../geo/grid.ts';
import type { StatedGrid } from '../geo/stated-grid.ts';
import { isJpeg2000 } from '../jpeg2000/signature.ts';
import { withoutSecrets } from '../storage/http.ts';
import type { Reader, ReadResult } from '../storage/storage.ts';
import { type Directory, readDirectories, readHead, tagNumbers, tagText } from './directories.ts';
import type { GeoKeys } from './geokeys.ts';
import { readGeoreferencing } from './georeferencing.ts';
import { type Image, readImages } from './image.ts';
import { SUBFILE, TAG } from './tags.ts';

/** One band at one resolution: its image, and its place among that image's interleaved samples. */
export interface BandImage {
  image: Image;
  sample: number;
}

export interface RasterBand extends BandImage {
  /** Largest first. */
  overviews: BandImage[];
  /** As the file itself states them, if it does. */
  scale: number | undefined;
  offset: number | undefined;
  /** Its name in the file, such as B4. */
  description?: string | undefined;
}

/** All that the header of a GeoTIFF or a JPEG 2000 file says. */
export interface Raster {
  key: string;
  /** For messages: the key without any token. */
  name: string;
  version: string | undefined;
  grid: Grid;
  crs: GeoKeys;
  bands: RasterBand[];
  nodata: number | undefined;
  /** An internal mask or an alpha band: 0 where there is no data. */
  mask: BandImage | undefined;
}

/** The ExtraSamples codes of premultiplied and of plain alpha. */
const ALPHA_SAMPLES = [1, 2];

function splitSamples(images: Image[]): BandImage[] {
  return images.flatMap((image) =>
    Array.from({ length: image.format.samplesPerPixel }, (_, sample) => ({ image, sample })),
  );
}

function finiteNumber(text: string | undefined): number | undefined {
  const value = Number.parseFloat(text ?? '');
  return Number.isFinite(value) ? value : undefined;
}

/** GDAL keeps each band's scale, offset and description in a tag of XML. They are keyed as in "scale 0". */
function statedByGdal(directory: Directory): Map<string, string> {
  const items = (tagText(directory, TAG.gdalMetadata) ?? '').split('<Item ').map((item): [string, string] => {
    const [attributes = '', text = ''] = item.split(/[<>]/, 2);
    const [role, band] = [/\brole="(\w+)"/, /\bsample="(\d+)"/].map((pattern) => pattern.exec(attributes)?.[1]);
    return [`${role} ${band}`, text.trim()];
  });
  return new Map(items);
}

async function openJpeg2000(reader: Reader, key: string, head: ReadResult, stated: StatedGrid): Promise<Raster> {
  const { readJpeg2000 } = await import('../jpeg2000/read-header.ts');
  const { images, alpha, ...georeferencing } = await readJpeg2000(reader, key, head, stated);
  const samples = splitSamples(images);
  return {
    key,
    name: withoutSecrets(key),
    version: head.version,
    ...georeferencing,
    bands: samples.map((bandImage) => ({ ...bandImage, overviews: [], scale: undefined, offset: undefined })),
    nodata: undefined,
    mask: alpha === undefined ? undefined : samples[alpha],
  };
}

/** Tells the format by the content. `stated` places a JPEG 2000 file that has no georeferencing of its own. */
export async function openRaster(reader: Reader, key: string, stated: StatedGrid = {}): Promise<Raster> {
  const head = await readHead(reader, key);
  if (isJpeg2000(head.bytes)) return openJpeg2000(reader, key, head, stated);
  const name = withoutSecrets(key);
  const file = await readDirectories(reader, key, name, head);
  const [main, ...others] = file.directories;
  const samples = main ? splitSamples(readImages(main, file, name)) : [];
  if (!main || !samples[0]) throw new CorruptRasterError(`${name} holds no image. Download it again.`);

  const imagesOfKind = (kind: number): BandImage[][] =>
    others
      .filter((directory) => tagNumbers(directory, TAG.subfileType)[0] === kind)
      .map((directory) => splitSamples(readImages(directory, file, name)));
  const overviews = imagesOfKind(SUBFILE.overview);
  const metadata = statedByGdal(main);
  const hasAlpha = ALPHA_SAMPLES.includes(tagNumbers(main, TAG.extraSamples).at(-1) ?? 0);
  return {
    key,
    name,
    version: file.version,
    ...readGeoreferencing(main, samples[0].image.format, name),
    bands: samples.map((bandImage, band) => ({
      ...bandImage,
      overviews: overviews.flatMap((level) => level[band] ?? []),
      scale: finiteNumber(metadata.get(`scale ${band}`)),
      offset: finiteNumber(metadata.get(`offset ${band}`)),
      description: metadata.get(`description ${band}`),
    })),
    nodata: main.has(TAG.gdalNodata) ? (finiteNumber(tagText(main, TAG.gdalNodata)) ?? Number.NaN) : undefined,
    mask: imagesOfKind(SUBFILE.mask)[0]?.[0] ?? (hasAlpha ? samples.at(-1) : undefined),
  };
}

/** `index` counts from 0. */
export function rasterBand(raster: Raster, index: number): RasterBand {
  const band = raster.bands[index];
  if (band) return band;
  throw new InvalidInputError(
    `${raster.name} has ${raster.bands.length} band(s), so no band ${index + 1}. Correct the item.`,
  );
}
