import { toCsv } from '@verdigrid/core/csv';
import { UsageError } from '@verdigrid/core/errors';
import { drawPicture } from '@verdigrid/core/products/picture';
import { MEDIA_TYPES } from '@verdigrid/core/storage/media-types';
import type { Selection } from '@verdigrid/stac/catalog/product-reader';
import { type Context, Hono } from 'hono';
import type * as z from 'zod';
import { csvResponse } from '../http/files.ts';
import { notFound, parse, queryValues, requestOrigin } from '../http/parameters.ts';
import type { History } from '../responses.ts';
import { MAP_TILE_SIZE, MAX_ZOOM } from '../tiles/mercator.ts';
import type { CatalogMaps } from './catalog-maps.ts';
import type { productLegend } from './legend.ts';
import { mosaicSchema, pointSchema, styleSchema, tileSchema } from './requests.ts';

/** Short, since any tile may change when a scene is published. */
export const TILE_HEADERS = { 'content-type': MEDIA_TYPES.png, 'cache-control': 'max-age=60' };

interface MapView {
  selection: Selection;
  legend: ReturnType<typeof productLegend>;
  style: z.output<typeof styleSchema>;
}

async function requireLegend(maps: CatalogMaps, selection: Selection): Promise<MapView['legend']> {
  const where = selection.ids ? `an item "${selection.ids}" of "${selection.collections}"` : 'this catalog';
  return (await maps.legend(selection)) ?? notFound(`There is no product "${selection.product}" in ${where}.`);
}

async function itemView(maps: CatalogMaps, { req }: Context): Promise<MapView> {
  const style = parse(styleSchema, queryValues({ req }));
  const { collection = '', item = '' } = req.param();
  const product = await maps.reader.productId(req.param('product') ?? '');
  const selection = { product, collections: [collection], ids: [item] };
  return { selection, style, legend: await requireLegend(maps, selection) };
}

/** One legend serves all dates, so that two of them can be compared. */
export async function sharedLegend(maps: CatalogMaps, { product, collections }: Selection): Promise<MapView['legend']> {
  return (await maps.legend({ product, collections })) ?? requireLegend(maps, { product });
}

async function mosaicView(maps: CatalogMaps, { req }: Context): Promise<MapView> {
  const { datetime, collections, ...style } = parse(mosaicSchema, queryValues({ req }));
  const product = await maps.reader.productId(req.param('product') ?? '');
  const selection = { product, datetime, collections };
  return { selection, style, legend: await sharedLegend(maps, selection) };
}

function tileRoutes(maps: CatalogMaps, findView: typeof itemView): Hono {
  return new Hono()
    .get('/tilejson.json', async (c) => {
      const { selection, legend } = await findView(maps, c);
      const { origin, pathname, search } = new URL(c.req.url);
      const [west, south, east, north] = (await maps.bounds(selection)) ?? [-180, -85, 180, 85];
      return c.json({
        tilejson: '3.0.0',
        name: legend.title,
        description: legend.description,
        tiles: [`${origin}${pathname.replace(/tilejson\.json\/?$/, '{z}/{x}/{y}.png')}${search}`],
        minzoom: 0,
        maxzoom: MAX_ZOOM,
        // TileJSON's bounds may not cross the antimeridian.
        bounds: west > east ? [-180, south, 180, north] : [west, south, east, north],
      });
    })
    .get('/:z/:x/:y{[^/]+\\.png}', async (c) => {
      const tile = parse(tileSchema, c.req.param());
      const { selection, legend, style } = await findView(maps, c);
      const values = await maps.tile(selection, tile, legend.classes);
      const picture = drawPicture(values, MAP_TILE_SIZE, {
        ...legend,
        ramp: style.ramp ?? legend.ramp,
        stretch: style.rescale ?? legend.stretch,
      });
      return c.body(new Uint8Array(picture), 200, TILE_HEADERS);
    });
}

function historyAsCsv({ product, unit, lon, lat, observations }: History): Response {
  const rows = observations.map((seen) => ({ ...seen, product, unit, lon, lat }));
  const columns = ['datetime', 'product', 'value', 'unit', 'lon', 'lat', 'collection', 'item'];
  return csvResponse(
    toCsv(rows.some((row) => row.class) ? [...columns, 'class'] : columns, rows),
    `${product}_${lon}_${lat}`,
  );
}

export function mapRoutes(maps: CatalogMaps): Hono {
  return new Hono()
    .route('/tiles/:collection/:item/:product', tileRoutes(maps, itemView))
    .route('/mosaic/:product', tileRoutes(maps, mosaicView))
    .get('/point/:product', async (c) => {
      const { lon, lat, format, ...filter } = parse(pointSchema, queryValues(c));
      const product = await maps.reader.productId(c.req.param('product'));
      const { unit, isPicture } = await sharedLegend(maps, { ...filter, product });
      if (isPicture) throw new UsageError(`product: ${product} is a picture, so it has no values. Choose another.`);
      const found = await maps.reader.history({ ...filter, product }, [lon, lat]);
      const observations = found.observations.map((seen) => ({ ...seen, href: `${requestOrigin(c)}/${seen.href}` }));
      const history: History = { product, unit, lon, lat, ...found, observations };
      return format === 'csv' ? historyAsCsv(history) : c.json(history);
    });
}
