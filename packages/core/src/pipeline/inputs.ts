import { at, intern, unique } from '../arrays.ts';
import { mapConcurrently } from '../async.ts';
import { InvalidInputError } from '../errors.ts';
import type { Resampling } from '../geo/resampling.ts';
import { AS_STORED, type Calibration } from '../kernels/plane.ts';
import type { Band } from '../sensors/scene.ts';
import type { Reader } from '../storage/storage.ts';
import type { StoredImage } from '../tiff/fetch-blocks.ts';
import { crsIdentity } from '../tiff/geokeys.ts';
import type { Image, ImageFormat } from '../tiff/image.ts';
import { type BandImage, openRaster, type Raster, rasterBand } from '../tiff/raster.ts';
import { overviewGrid, type Placement } from './placement.ts';
import type { Input, SampleRef } from './plan.ts';

const HEADERS_AT_ONCE = 32;

export interface OpenBand {
  name: string;
  band: Band;
  raster: Raster;
}

/** Reads each file's header once. */
export async function openBands(reader: Reader, bands: readonly (readonly [string, Band])[]): Promise<OpenBand[]> {
  const rasters = new Map<string, Promise<Raster>>();
  const opened = await mapConcurrently(bands, HEADERS_AT_ONCE, async ([name, band]) => {
    const opening = rasters.get(band.href) ?? openRaster(reader, band.href, band.statedGrid);
    rasters.set(band.href, opening);
    return { name, band, raster: await opening };
  });

  const [first, ...others] = opened.flatMap(({ band, raster }) => (band.kind === 'layer' ? [] : raster));
  const stranger = first && others.find(({ crs }) => crsIdentity(crs) !== crsIdentity(first.crs));
  if (stranger) {
    throw new InvalidInputError(
      `${stranger.name} and ${first.name} have different coordinate systems. Bring them into one with gdalwarp.`,
    );
  }
  return opened;
}

function chooseCalibration({ name, band, raster }: OpenBand): Calibration {
  const sparse = raster.nodata === undefined ? 0 : undefined;
  // A quality layer's "nodata" is one of its codes, which the mask rule reads like the rest.
  if (band.kind === 'quality')
    return { ...AS_STORED, sparse: Number.isNaN(raster.nodata) ? undefined : (raster.nodata ?? 0) };

  const stated = rasterBand(raster, band.index);
  const isFloat = stated.image.format.sampleType.startsWith('float');
  const usual = isFloat || (!band.usual && band.kind !== 'reflectance') ? AS_STORED : band.usual;
  // GDAL writes 1 and 0 for "not set" as soon as any of a band's metadata is.
  const own = (stated.scale ?? 1) === 1 && !stated.offset ? undefined : stated;
  const scale = band.scale ?? own?.scale ?? usual?.scale;
  const offset = band.offset ?? own?.offset ?? usual?.offset ?? 0;
  if (!scale) {
    throw new InvalidInputError(
      `${raster.name} holds ${name} as integers, and neither it nor its item gives their scale. State raster:scale on the asset.`,
    );
  }
  if (band.kind === 'reflectance' && Math.abs(offset) >= 1) {
    throw new InvalidInputError(
      `${raster.name}: the offset ${offset} is impossible for reflectance. State it after scaling: value = stored × scale + offset.`,
    );
  }
  return {
    scale,
    offset,
    fill: unique([band.fill, raster.nodata].filter((value): value is number => Number.isFinite(value))),
    validRange: band.validRange,
    floor: band.kind === 'reflectance' ? 0 : undefined,
    sparse,
  };
}

/** Lists each image once, however many bands share it. */
export function describeInputs(
  bands: readonly OpenBand[],
  resampling: Resampling,
  placements: ReadonlyMap<OpenBand, Placement>,
): { inputs: Input[]; formats: ImageFormat[]; images: StoredImage[] } {
  const listed: { image: Image; raster: Raster }[] = [];
  const refer = (raster: Raster, { image, sample }: BandImage): SampleRef => ({
    image: intern(listed, { image, raster }, (a, b) => a.image === b.image),
    sample,
  });
  const inputs = bands.map((open): Input => {
    const { name, band, raster } = open;
    const { level = 0, mesh } = placements.get(open) ?? {};
    const full = rasterBand(raster, band.index);
    return {
      name,
      ...refer(raster, at([full, ...full.overviews], level)),
      grid: overviewGrid(raster.grid, level),
      mesh,
      calibration: chooseCalibration(open),
      resampling: band.kind === 'quality' || band.kind === 'layer' ? 'nearest' : resampling,
      mask: raster.mask && refer(raster, raster.mask),
    };
  });
  return {
    inputs,
    formats: listed.map(({ image }) => image.format),
    images: listed.map(({ image: { offsets, lengths, parts }, raster }) => ({
      href: raster.key,
      version: raster.version,
      offsets,
      lengths,
      parts,
    })),
  };
}
