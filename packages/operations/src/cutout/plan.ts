// Which files a cut-out reads, and the grid and the encoding that it is written in.
import { at } from '@verdigrid/core/arrays';
import { UsageError } from '@verdigrid/core/errors';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import { openProjection, type Projection } from '@verdigrid/core/geo/crs';
import { type Grid, pixelMetres } from '@verdigrid/core/geo/grid';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { chooseEncoding, type Encoding } from '@verdigrid/core/products/encoding';
import { classColours } from '@verdigrid/core/tiff/class-legend';
import type { CogDescription } from '@verdigrid/core/tiff/cog-header';
import { epsgCode, type GeoKeys, geoKeysOfEpsg } from '@verdigrid/core/tiff/geokeys';
import { openRaster } from '@verdigrid/core/tiff/raster';
import type { ProductReader, Selection } from '@verdigrid/stac/catalog/product-reader';
import { mosaicOrder, type PublishedProduct } from '@verdigrid/stac/catalog/published-product';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { fitGrid, squareLattice } from '../area-grid.ts';

const FLOATS: Encoding = { type: 'float32', scale: 1, offset: 0 };

export interface CutoutRequest extends Pick<Selection, 'product' | 'datetime' | 'collections'> {
  /** In degrees. */
  area: readonly Polygon[];
  /** A box fills its whole grid. Outside any other area is nodata. */
  isBox: boolean;
  epsg?: number | undefined;
  /** In metres. For a system in degrees, those of latitude. */
  resolution?: number | undefined;
}

export interface CutoutPlan {
  /** The first that has a value counts. */
  layers: PublishedProduct[];
  file: CogDescription & Encoding;
  projection: Projection;
  /** In the grid's coordinates. */
  mask: Polygon[] | undefined;
}

export async function findCutoutEntries(
  reader: ProductReader,
  { area, product, datetime, collections }: CutoutRequest,
): Promise<IndexEntry[]> {
  const entries = await reader.select({ product, datetime, collections, bbox: geographicBounds(area) });
  if (entries.length === 0)
    throw new UsageError(
      `No item of those dates has ${product} there. Check the product, the dates, and that longitude comes first.`,
    );
  const clear = entries.filter(({ validShare }) => validShare > 0);
  return clear.length > 0 ? clear : entries.slice(0, 1);
}

/** The stored values are kept, unless the layers store them differently. */
function sharedEncoding(layers: readonly PublishedProduct[]): Encoding {
  const { definition } = at(layers, 0);
  const titles = ({ definition: { classes } }: PublishedProduct): string =>
    JSON.stringify(classes?.map(({ value, title }) => [value, title]));
  if (
    !layers.every(
      (layer) => titles(layer) === titles(at(layers, 0)) || layer.item.assets[definition.id]?.['verdigrid:belongs_to'],
    )
  )
    throw new UsageError(
      `${definition.id} has different classes on those dates. Take the dates of one classification.`,
    );
  const encodings = layers.map((layer) => chooseEncoding(layer.definition));
  const first = at(encodings, 0);
  return encodings.every(
    ({ type, scale, offset }) => type === first.type && scale === first.scale && offset === first.offset,
  )
    ? first
    : FLOATS;
}

/** The finest layer's own pixels, unless the request asks for others. */
function chooseLattice(
  finest: PublishedProduct,
  crs: GeoKeys,
  projection: Projection,
  resolution: number | undefined,
): Grid {
  if (resolution === undefined && epsgCode(crs) === finest.epsg) return finest.grid;
  return squareLattice(resolution ?? pixelMetres(finest), projection);
}

export async function planCutout(
  reader: ProductReader,
  entries: readonly IndexEntry[],
  request: CutoutRequest,
): Promise<CutoutPlan> {
  const { product, area, isBox, epsg, resolution } = request;
  const layers = mosaicOrder(await reader.describe(entries, product));
  const finest = layers.reduce((best, layer) => (pixelMetres(layer) < 0.99 * pixelMetres(best) ? layer : best));
  const source = await openRaster(reader.catalog, finest.key);
  const crs = epsg ? geoKeysOfEpsg(epsg) : source.crs;
  const projection = await openProjection(crs, epsg ? `EPSG:${epsg}` : source.name);

  const { grid, outline } = fitGrid(area, projection, chooseLattice(finest, crs, projection, resolution), 'cut-out');

  const { unit, classes } = at(layers, 0).definition;
  const file = { ...sharedEncoding(layers), grid, crs, name: product, unit, colours: classColours(classes) };
  return { layers, file, projection, mask: isBox ? undefined : outline };
}
