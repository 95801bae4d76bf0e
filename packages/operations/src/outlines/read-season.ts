// A catalog's ndvi of one season and one area, in memory.
import { at, sum } from '@verdigrid/core/arrays';
import { dayAfter, localDay } from '@verdigrid/core/days';
import { UsageError } from '@verdigrid/core/errors';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { openProjection, type Projection } from '@verdigrid/core/geo/crs';
import { projectArea } from '@verdigrid/core/geo/footprint';
import { crop, type Grid, isEmpty, pixelMetres, pixelsWithin } from '@verdigrid/core/geo/grid';
import { boundsOfPoints } from '@verdigrid/core/geo/polygons';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import type { Frame } from '@verdigrid/core/sensors/scene';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';
import { openRaster } from '@verdigrid/core/tiff/raster';
import { NDVI_SCALE, type NdviStack, UNSEEN } from '@verdigrid/methods/fields/ndvi-stack';
import type { Period } from '@verdigrid/methods/series/periods';
import { groupPasses, type PublishedProduct } from '@verdigrid/stac/catalog/published-product';
import { type DataCube, hasExpired } from '../cube/data-cube.ts';

const GLOBE = [-180, -90, 180, 90] as const;
const MOST_DATES = 30;

export interface NdviSeason {
  stack: NdviStack;
  grid: Grid;
  projection: Projection;
  /** Of a pixel. */
  metres: number;
  period: Period;
}

/** Of the finest sensor, since a coarser one would only blur the edges. By default, of the last year. */
async function chooseLayers(
  cube: DataCube,
  dates: Partial<Period>,
): Promise<{ layers: PublishedProduct[]; period: Period }> {
  const { area } = cube.settings;
  const all = cube
    .scenesOver({ product: 'ndvi' }, area ? geographicBounds(area) : GLOBE)
    .filter((scene) => !hasExpired([scene], 'ndvi'));
  const days = all.map(localDay).sort();
  const { to = days.at(-1) ?? '', from = to && dayAfter(to, -364) } = dates;
  const scenes = all.filter((scene) => localDay(scene) >= from && localDay(scene) <= to);
  if (scenes.length === 0)
    throw new UsageError('The catalog has no clear ndvi of that area and those dates. Run a season of scenes first.');
  enforceLimit('Scenes', scenes.length, LIMITS.stackFiles, 'Give an area with --aoi or --bbox.');
  const layers = await cube.layers(scenes, 'ndvi');
  const finest = Math.min(...layers.map(pixelMetres));
  const used = scenes.map(localDay).sort();
  return {
    layers: layers.filter((layer) => pixelMetres(layer) < 1.5 * finest),
    period: { from: at(used, 0), to: used.at(-1) ?? to },
  };
}

async function frameOfArea(cube: DataCube, layers: readonly PublishedProduct[]): Promise<Frame> {
  const frame = cube.frameOver(layers);
  const { area } = cube.settings;
  if (!area) {
    if (layers.some(({ epsg }) => epsg !== frame.epsg))
      throw new UsageError('The scenes lie in several coordinate systems. Give an area with --aoi or --bbox.');
    return frame;
  }
  const { crs, name } = await openRaster(cube.catalog, at(layers, 0).key);
  const projected = projectArea(area, frame.grid, await openProjection(crs, name));
  const rect = projected.length > 0 ? pixelsWithin(frame.grid, boundsOfPoints(projected.flat(2))) : undefined;
  if (!rect || isEmpty(rect)) throw new UsageError('No scene covers the area. Check that longitude comes first.');
  return { ...frame, grid: crop(frame.grid, rect) };
}

/** It refuses an area that is too large before it reads a pixel. */
export async function readNdviSeason(cube: DataCube, dates: Partial<Period>): Promise<NdviSeason> {
  const { layers, period } = await chooseLayers(cube, dates);
  const frame = await frameOfArea(cube, layers);
  const [{ width, height }, metres] = [frame.grid, pixelMetres(frame)];
  const squareKilometres = (pixels: number): string => Math.round((pixels * metres ** 2) / 1e6).toLocaleString('en');
  if (width * height > LIMITS.pixelsInMemory)
    throw new UsageError(
      `The area's box has ${squareKilometres(width * height)} km², and outlines are drafted for up to ${squareKilometres(LIMITS.pixelsInMemory)} km² at a time. Give a smaller one with --aoi or --bbox.`,
    );

  const clearness = (pass: PublishedProduct[]): number =>
    sum(pass.map(({ item }) => item.assets.ndvi?.['verdigrid:valid_share'] ?? 0)) / pass.length;
  const passes = groupPasses(layers)
    .sort((a, b) => clearness(b) - clearness(a))
    .slice(0, MOST_DATES);
  const stacks = Object.fromEntries(passes.map((pass, date) => [`date${date}`, [pass]]));
  const order = { id: 'outlines', collection: 'outlines', kind: 'series', period, frame, stacks } as const;
  const { grid, projection, tiles } = await cube.scan(order, Object.keys(stacks), cube.settings.area);
  const stack = {
    width: grid.width,
    height: grid.height,
    dates: passes.length,
    values: new Int16Array(grid.width * grid.height * passes.length).fill(UNSEEN),
  };
  for await (const { rect, values } of tiles) {
    for (const [date, ndvi] of values.entries()) {
      for (let row = rect.top; row < rect.bottom; row++) {
        for (let column = rect.left; column < rect.right; column++) {
          const value = ndvi[(row - rect.top) * TILE_SIZE + column - rect.left] ?? Number.NaN;
          if (Math.abs(value) <= 1)
            stack.values[(row * grid.width + column) * stack.dates + date] = Math.round(value * NDVI_SCALE);
        }
      }
    }
  }
  return { stack, grid, projection, metres, period };
}
