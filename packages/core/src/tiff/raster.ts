import { CorruptRasterError, InvalidInputError } from '../errors.ts';
import type { Grid } from '../geo/grid.ts';
import { withoutSecrets } from '../storage/http.ts';
import type { Reader } from '../storage/storage.ts';
import { type Directory, numbersOf, readDirectories, textOf } from './directories.ts';
import type { GeoKeys } from './geokeys.ts';
import { readGeoreferencing } from './georeferencing.ts';
import { type Image, readImages } from './image.ts';
import { SUBFILE, TAG } from './tags.ts';

/** One band at one resolution: its image, and its place among that image's interleaved samples. */
export interface Layer {
  image: Image;
  sample: number;
}

export interface RasterBand extends Layer {
  /** Largest first. */
  overviews: Layer[];
  /** As the file itself states them, if it does. */
  scale: number | undefined;
  offset: number | undefined;
}

/** All that a GeoTIFF's header says. */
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
  mask: Layer | undefined;
}

const ALPHA_SAMPLES = [1, 2];

function layersOf(images: Image[]): Layer[] {
  return images.flatMap((image) =>
    Array.from({ length: image.format.samplesPerPixel }, (_, sample) => ({ image, sample })),
  );
}

function finiteNumber(text: string | undefined): number | undefined {
  const value = Number.parseFloat(text ?? '');
  return Number.isFinite(value) ? value : undefined;
}

/** GDAL keeps each band's scale and offset in a tag of XML. */
function statedByGdal(directory: Directory, role: string, band: number): number | undefined {
  const items = (textOf(directory, TAG.gdalMetadata) ?? '').split('<Item ');
  const item = items.find((text) => text.includes(`sample="${band}"`) && text.includes(`role="${role}"`));
  return finiteNumber(item?.slice(item.indexOf('>') + 1));
}

export async function openRaster(reader: Reader, key: string): Promise<Raster> {
  const name = withoutSecrets(key);
  const file = await readDirectories(reader, key, name);
  const [main, ...others] = file.directories;
  const layers = main ? layersOf(readImages(main, file, name)) : [];
  if (!main || !layers[0]) throw new CorruptRasterError(`${name} holds no image. Download it again.`);

  const layersOfKind = (kind: number): Layer[][] =>
    others
      .filter((directory) => numbersOf(directory, TAG.subfileType)[0] === kind)
      .map((directory) => layersOf(readImages(directory, file, name)));
  const overviews = layersOfKind(SUBFILE.overview);
  const hasAlpha = ALPHA_SAMPLES.includes(numbersOf(main, TAG.extraSamples).at(-1) ?? 0);
  return {
    key,
    name,
    version: file.version,
    ...readGeoreferencing(main, layers[0].image.format, name),
    bands: layers.map((layer, band) => ({
      ...layer,
      overviews: overviews.flatMap((level) => level[band] ?? []),
      scale: statedByGdal(main, 'scale', band),
      offset: statedByGdal(main, 'offset', band),
    })),
    nodata: main.has(TAG.gdalNodata) ? (finiteNumber(textOf(main, TAG.gdalNodata)) ?? Number.NaN) : undefined,
    mask: layersOfKind(SUBFILE.mask)[0]?.[0] ?? (hasAlpha ? layers.at(-1) : undefined),
  };
}

/** `index` counts from 0. */
export function bandOf(raster: Raster, index: number): RasterBand {
  const band = raster.bands[index];
  if (band) return band;
  throw new InvalidInputError(
    `${raster.name} has ${raster.bands.length} band(s), so no band ${index + 1}. Correct the item.`,
  );
}
