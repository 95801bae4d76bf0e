// A grid tile's passes, each slightly shifted, as one image with finer pixels.
import { at } from '@verdigrid/core/arrays';
import { InvalidInputError } from '@verdigrid/core/errors';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { pixelMetres } from '@verdigrid/core/geo/grid';
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import { hashArea } from '@verdigrid/core/pipeline/recipes';
import type { Scan } from '@verdigrid/core/pipeline/scan';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';
import { encodeFloatRaster } from '@verdigrid/core/tiff/write-raster';
import type { Period } from '@verdigrid/methods/series/periods';
import { findShift, type Image } from '@verdigrid/methods/thermal/shift';
import { enhanceImages, type ShiftedImage } from '@verdigrid/methods/thermal/subpixel';
import {
  type DataCube,
  type DerivedItem,
  derivedItemId,
  type SceneChoice,
  TooLittleDataError,
} from '../cube/data-cube.ts';
import type { GridTile } from '../cube/grid-tiles.ts';
import { collectionName } from '../requests.ts';

const MOST_PASSES = 16;
/** In pixels. */
const LEAST_USEFUL_SHIFT = 0.1;

export interface EnhanceRequest extends SceneChoice {
  factor: number;
}

async function collectImages({ grid: { width, height }, tiles }: Scan, count: number): Promise<Image[]> {
  enforceLimit('Pixels to enhance', width * height, LIMITS.pixelsInMemory, 'Choose a part, with --bbox or --aoi.');
  const images = Array.from({ length: count }, () => ({
    width,
    height,
    values: new Float32Array(width * height).fill(Number.NaN),
  }));
  for await (const { rect, values } of tiles) {
    for (const [index, tile] of values.entries()) {
      for (let row = 0; row < rect.bottom - rect.top; row++)
        at(images, index).values.set(
          tile.subarray(row * TILE_SIZE, row * TILE_SIZE + rect.right - rect.left),
          (rect.top + row) * width + rect.left,
        );
    }
  }
  return images;
}

export async function makeEnhanced(
  cube: DataCube,
  request: EnhanceRequest,
  gridTile: GridTile,
  period: Period,
): Promise<DerivedItem> {
  const { product, factor } = request;
  const { passes: all, warnings } = await cube.passesOver(request, gridTile, period);
  const frame = cube.frameOver(at(all, 0).slice(0, 1));
  // Another grid would have to be resampled, which loses the very detail that is sought.
  const passes = all
    .map((pass) =>
      pass.filter((layer) => layer.epsg === frame.epsg && Math.abs(pixelMetres(layer) / pixelMetres(frame) - 1) < 1e-4),
    )
    .filter((pass) => pass.length > 0);
  if (passes.length < 2)
    throw new TooLittleDataError(`it needs two passes with the same pixels, and has ${passes.length}`);
  enforceLimit(`${gridTile.id}: passes`, passes.length, MOST_PASSES, 'Take fewer dates.');
  const { definition } = at(at(passes, 0), 0);
  if (definition.classes || definition.isPicture)
    throw new InvalidInputError(`${product} is no quantity, so it cannot be enhanced.`);

  const stacks = Object.fromEntries(passes.map((pass, index) => [`pass${index}`, [pass]]));
  const collection = collectionName('enhanced', `${factor}x`, request.collections);
  const id = [derivedItemId(gridTile.id, period), hashArea(cube.settings)].filter(Boolean).join('_');
  const order = { id, collection, kind: 'finer' as const, gridTile: gridTile.id, period };
  const scan = await cube.scan({ ...order, frame, stacks }, Object.keys(stacks), cube.settings.area);
  const images = await collectImages(scan, passes.length);
  const shifted = images.map(
    (image, index): ShiftedImage => ({ ...image, shift: index === 0 ? [0, 0] : findShift(at(images, 0), image) }),
  );
  const shifts = shifted.map(({ shift }) => shift.map((pixels) => Number(pixels.toFixed(3))));
  const isUseful = shifts.flat().some((pixels) => Math.abs(pixels - Math.round(pixels)) >= LEAST_USEFUL_SHIFT);

  const { width, height, pixelWidth, pixelHeight } = scan.grid;
  const grid = {
    ...scan.grid,
    width: width * factor,
    height: height * factor,
    pixelWidth: pixelWidth / factor,
    pixelHeight: pixelHeight / factor,
  };
  const version = fingerprint([passes.flat().map(({ key }) => key), cube.settings.area]);
  return cube.make({
    ...order,
    frame: { ...frame, grid },
    products: [
      {
        ...definition,
        formula: 'enhanced',
        title: `${definition.title}, enhanced`,
        limits: `Holds only for what did not change between the passes. ${definition.limits}`,
      },
    ],
    stacks: {},
    bands: { enhanced: { href: cube.temporary.locate('enhanced.tif'), index: 0, kind: 'measure', version } },
    prepare: () =>
      cube.temporary.write('enhanced.tif', encodeFloatRaster(grid, scan.crs, enhanceImages(shifted, factor))),
    properties: {
      'verdigrid:shifts': Object.fromEntries(passes.map((pass, index) => [at(pass, 0).item.id, shifts[index]])),
    },
    warnings: [
      ...warnings,
      ...(isUseful ? [] : ['The passes lie on the same pixels, so they add no detail to each other.']),
    ],
  });
}
