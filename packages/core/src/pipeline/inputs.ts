import { at, intern } from '../arrays.ts';
import { mapConcurrently } from '../async.ts';
import { InvalidInputError } from '../errors.ts';
import { coarsenGrid, type Grid, pixelArea } from '../geo/grid.ts';
import type { Resampling } from '../geo/resampling.ts';
import type { Calibration } from '../kernels/plane.ts';
import type { OpenBand } from '../readings/reading.ts';
import type { Band } from '../sensors/scene.ts';
import type { Reader } from '../storage/storage.ts';
import type { StoredImage } from '../tiff/fetch-blocks.ts';
import { crsIdentity } from '../tiff/geokeys.ts';
import type { Image, ImageFormat } from '../tiff/image.ts';
import { type BandImage, openRaster, type Raster, rasterBand } from '../tiff/raster.ts';
import type { Placement } from './placement.ts';
import type { Input, SampleRef } from './plan.ts';

const HEADERS_AT_ONCE = 32;

export type BandOpener = (name: string, band: Band) => Promise<OpenBand>;

/** It reads each file's header once. */
export function bandOpener(reader: Reader): BandOpener {
  const rasters = new Map<string, Promise<Raster>>();
  return async (name, band) => {
    const opening = rasters.get(band.href) ?? openRaster(reader, band.href, band.statedGrid);
    rasters.set(band.href, opening);
    return { name, band, raster: await opening };
  };
}

export async function openBands(open: BandOpener, bands: readonly (readonly [string, Band])[]): Promise<OpenBand[]> {
  const opened = await mapConcurrently(bands, HEADERS_AT_ONCE, ([name, band]) => open(name, band));
  const [first, ...others] = opened.flatMap(({ band, raster }) => (band.kind === 'layer' ? [] : raster));
  const stranger = first && others.find(({ crs }) => crsIdentity(crs) !== crsIdentity(first.crs));
  if (stranger) {
    throw new InvalidInputError(
      `${stranger.name} and ${first.name} have different coordinate systems. Bring them into one with gdalwarp.`,
    );
  }
  return opened;
}

/** A product takes the grid of its finest band. Quality and other layers count only where it reads nothing else. */
export function finestGrid(bands: readonly OpenBand[]): Grid {
  const rank = ({ band }: OpenBand): number => Number(band.kind === 'quality') + 2 * Number(band.kind === 'layer');
  const sorted = bands.toSorted(
    (a, b) => rank(a) - rank(b) || pixelArea(a.raster.grid) - pixelArea(b.raster.grid) || (a.name < b.name ? -1 : 1),
  );
  return at(sorted, 0).raster.grid;
}

/** Lists each image once, however many bands share it. */
export function describeInputs(
  bands: readonly OpenBand[],
  resampling: Resampling,
  placements: ReadonlyMap<OpenBand, Placement>,
  calibrate: (band: OpenBand) => Calibration,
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
      // In our COGs, a pixel of level n covers exactly 2ⁿ × 2ⁿ full-resolution ones.
      grid: coarsenGrid(raster.grid, 2 ** level),
      mesh,
      calibration: calibrate(open),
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
