// A product's pixels inside one zone, few enough for a small picture.
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import type { Projection } from '@verdigrid/core/geo/crs';
import { type Grid, METRES_PER_DEGREE } from '@verdigrid/core/geo/grid';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { TILE_SIZE } from '@verdigrid/core/tiff/cog-layout';
import { type CutoutPlan, planCutout } from '@verdigrid/operations/cutout/plan';
import { mosaicValues } from '@verdigrid/operations/cutout/tiles';
import type { ProductReader, Selection } from '@verdigrid/stac/catalog/product-reader';
import { limitBlocks } from '../extracts/workload.ts';

export interface ZoneRaster {
  grid: Grid;
  projection: Projection;
  /** Row by row, in physical units. NaN is outside the zone, or was not seen. */
  values: Float32Array;
}

export interface Detail {
  /** Along the longer side. Under a tile's. */
  mostPixels: number;
  leastMetres?: number;
}

async function readPlan(reader: ProductReader, plan: CutoutPlan): Promise<ZoneRaster> {
  const { grid, scale, offset } = plan.file;
  const stored = await mosaicValues(reader, plan, grid);
  const values = Float32Array.from(
    { length: grid.width * grid.height },
    (_, pixel) =>
      (stored[Math.floor(pixel / grid.width) * TILE_SIZE + (pixel % grid.width)] ?? Number.NaN) * scale + offset,
  );
  return { grid, projection: plan.projection, values };
}

/** Each pixel's latest clear value among the selected items, or nothing if none has any. `like` gives the grid. */
export async function readZonePixels(
  reader: ProductReader,
  area: Polygon[],
  selection: Selection,
  { mostPixels, leastMetres = 0 }: Detail,
  like?: CutoutPlan,
): Promise<(ZoneRaster & { plan: CutoutPlan }) | undefined> {
  const box = geographicBounds(area);
  const entries = (await reader.select({ ...selection, bbox: box })).filter(({ validShare }) => validShare > 0);
  if (entries.length === 0) return undefined;
  const request = { product: selection.product, area, isBox: false };
  const finest = await planCutout(reader, entries, request);
  const { width, height, pixelWidth, pixelHeight } = finest.file.grid;
  const unit = finest.projection.isGeographic ? METRES_PER_DEGREE : 1;
  const own = unit * pixelWidth;
  const longerSide = unit * Math.max(width * pixelWidth, height * Math.abs(pixelHeight));
  const isKept = Math.max(width, height) <= mostPixels && own >= leastMetres;
  const resolution = isKept ? own : Math.max(own, leastMetres, longerSide / mostPixels);
  await limitBlocks(reader, { ...request, entries, box, resolution }, 'cutout');
  const plan = like
    ? { ...like, layers: finest.layers, file: { ...finest.file, grid: like.file.grid } }
    : isKept
      ? finest
      : await planCutout(reader, entries, { ...request, resolution });
  return { ...(await readPlan(reader, plan)), plan };
}
