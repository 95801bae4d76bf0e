// Coarse results, which cost a sixteenth of a product: their grid, and the overviews that they read.
import { fullRect, type Grid, pixelCount } from '../geo/grid.ts';
import type { Polygon } from '../geo/polygons.ts';
import { type Raster, rasterBand } from '../tiff/raster.ts';
import { cropToArea } from './crop.ts';

/** A result of fewer pixels is cheap as it is, so a single farm keeps its full resolution. */
const CHEAP_PIXELS = 256 ** 2;
const FACTORS = [1, 2];
const LARGEST_FACTOR = 4;
/** An overview's size is rounded, so its pixels are a little off a power of two. */
const OVERVIEW_SLACK = 1.05;

/** How many pixels of a band lie along one of a coarse result. */
export function coarseFactor(grid: Grid, area: readonly Polygon[] | undefined): number {
  const pixels = pixelCount(fullRect((area && cropToArea(grid, area)) ?? grid));
  return FACTORS.find((factor) => pixels <= CHEAP_PIXELS * factor ** 2) ?? LARGEST_FACTOR;
}

/** The raster as its coarsest overview within `factor` has it. Masks' overviews are not read, so one with a mask stays whole. */
export function atOverview(raster: Raster, factor: number): Raster {
  const { grid, bands, mask } = raster;
  const { overviews } = rasterBand(raster, 0);
  const level = overviews.findLastIndex(({ image }) => grid.width / image.format.width <= factor * OVERVIEW_SLACK);
  const overview = overviews[level];
  if (!overview || mask || factor === 1) return raster;
  const { width, height } = overview.image.format;
  return {
    ...raster,
    grid: {
      ...grid,
      width,
      height,
      pixelWidth: (grid.pixelWidth * grid.width) / width,
      pixelHeight: (grid.pixelHeight * grid.height) / height,
    },
    bands: bands.map((band) => ({ ...band, ...band.overviews[level], overviews: [] })),
  };
}
