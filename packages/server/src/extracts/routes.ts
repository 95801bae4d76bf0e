// Data out for any area: a GeoTIFF, and statistics through time.
import { collect } from '@verdigrid/core/async';
import { rowsToCsv } from '@verdigrid/core/csv';
import { dayAfter } from '@verdigrid/core/days';
import { UsageError } from '@verdigrid/core/errors';
import { geographicBounds, splitBounds } from '@verdigrid/core/geo/antimeridian';
import { boxesOverlap } from '@verdigrid/core/geo/grid';
import { rectangle } from '@verdigrid/core/geo/polygons';
import { LIMITS } from '@verdigrid/core/limits';
import { readOutlines } from '@verdigrid/core/outlines/read';
import { cogHeader } from '@verdigrid/core/tiff/cog-header';
import { HAZE_REACH_DAYS } from '@verdigrid/methods/zones/haze';
import { loadZones } from '@verdigrid/methods/zones/zones';
import { findCutoutEntries, planCutout } from '@verdigrid/operations/cutout/plan';
import { cutoutTiles } from '@verdigrid/operations/cutout/tiles';
import { measureEntries } from '@verdigrid/operations/zones/measure-entries';
import { chooseEntries, withHaze } from '@verdigrid/operations/zones/through-time';
import type { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { type Context, Hono } from 'hono';
import { attachment, csvResponse } from '../http/files.ts';
import { asBadRequest, asBadRequestError, parse, queryValues, readBody } from '../http/parameters.ts';
import { cutoutSchema, statisticsSchema } from './requests.ts';
import { limitBlocks, refuseOver } from './workload.ts';

const GEOJSON = 'GeoJSON: a polygon, a feature or a collection of them';
const FILE_PIXEL_BYTES = { uint8: 1, palette: 1, int16: 2, rgb: 3, float32: 4 };
const PASSES_AT_ONCE = 12;

async function cutout(reader: ProductReader, context: Context): Promise<Response> {
  const { bbox, crs, ...asked } = parse(cutoutSchema, queryValues(context));
  const body = context.req.method === 'POST' ? await readBody(context, GEOJSON) : undefined;
  if (Boolean(bbox) === Boolean(body)) throw new UsageError('bbox: give it, or else post a polygon.');
  const posted = body && asBadRequest(() => readOutlines(body, { field: 'The body', noun: 'area' }));
  const area =
    posted?.flatMap(({ polygons }) => polygons) ??
    splitBounds(bbox?.bounds ?? [0, 0, 0, 0]).map((part) => [rectangle(part)]);
  const product = await reader.productId(context.req.param('file')?.replace(/\.tif$/, '') ?? '');
  const request = { ...asked, product, area, isBox: !body, epsg: crs };

  const entries = await findCutoutEntries(reader, request);
  await limitBlocks(reader, { ...request, entries, box: geographicBounds(area) }, 'cutout');
  const plan = await planCutout(reader, entries, request).catch(asBadRequestError);
  const { grid, type } = plan.file;
  refuseOver(grid.width * grid.height, Math.floor(LIMITS.cutoutBytes / FILE_PIXEL_BYTES[type]), 'pixels', 'cutout');
  const tiles = await collect(cutoutTiles(reader, plan));
  const header = cogHeader(plan.file, [tiles.map(({ length }) => length)]);
  return attachment(Buffer.concat([header, ...tiles]), 'image/tiff; application=geotiff', product, 'tif');
}

async function statistics(reader: ProductReader, context: Context): Promise<Response> {
  const { datetime, collections, id, format } = parse(statisticsSchema, queryValues(context));
  const body = await readBody(context, GEOJSON);
  const zones = asBadRequest(() => loadZones(body, id));
  const product = await reader.productId(context.req.param('product') ?? '');
  const all = await reader.index.entries();
  const box = geographicBounds(zones.flatMap(({ polygons }) => polygons));
  const during = (interval: typeof datetime): typeof all =>
    chooseEntries(all, { product, collections, datetime: interval }).filter(({ bbox }) => boxesOverlap(bbox, box));
  const entries = during(datetime);

  // The dates around may have to be measured too, to tell haze.
  const widened = (end: string | undefined, days: number): string | undefined =>
    end && end < '9999' && end > '0001' ? dayAfter(end.slice(0, 10), days) : undefined;
  const around = during({
    from: widened(datetime?.from, -HAZE_REACH_DAYS),
    to: widened(datetime?.to, HAZE_REACH_DAYS),
  });
  refuseOver(zones.length * entries.length, LIMITS.rowsInRequest, 'rows', 'zones');
  await limitBlocks(reader, { product, entries: around, box }, 'zones');

  const measurer = { catalog: reader.catalog, index: reader.index, splitsClasses: true, passesAtOnce: PASSES_AT_ONCE };
  const measured = await collect(measureEntries(measurer, entries, product, zones));
  measured.sort((a, b) => zones.indexOf(a.zone) - zones.indexOf(b.zone));
  const rows = (await withHaze(measurer, measured, [{ product, entries }])).map(({ row }) => row);
  return format === 'csv' ? csvResponse(rowsToCsv(rows), product) : context.json({ rows });
}

export function extractRoutes(reader: ProductReader): Hono {
  return new Hono()
    .on(['GET', 'POST'], '/cutout/:file{[^/]+\\.tif}', (c) => cutout(reader, c))
    .post('/statistics/:product', (c) => statistics(reader, c));
}
