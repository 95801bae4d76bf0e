import { rowsToCsv } from '@verdigrid/core/csv';
import { MEDIA_TYPES } from '@verdigrid/core/storage/media-types';
import type { Outlines } from '@verdigrid/operations/zones/store';
import { Hono } from 'hono';
import { csvResponse } from '../http/files.ts';
import { notFound, parse, queryValues } from '../http/parameters.ts';
import type { CatalogMaps } from '../maps/catalog-maps.ts';
import { latestByZone, type ZoneHistory } from './history.ts';
import { waterSchema, zonesSchema } from './requests.ts';
import { readWater } from './water.ts';

export async function requireOutlines(history: ZoneHistory, set: string, zone?: string): Promise<Outlines> {
  const outlines = (await history.outlines(set)) ?? notFound(`There is no set of zones "${set}". /zones lists them.`);
  if (zone !== undefined && !outlines.features.some(({ id }) => id === zone))
    notFound(`There is no zone "${zone}" in "${set}".`);
  return outlines;
}

export function zoneRoutes(history: ZoneHistory, maps: CatalogMaps): Hono {
  return new Hono()
    .get('/', async (c) => c.json({ sets: await history.sets() }))
    .get('/:set', async (c) =>
      c.json(await requireOutlines(history, c.req.param('set')), 200, { 'content-type': MEDIA_TYPES.geojson }),
    )
    .get('/:set/water', async (c) => {
      const { zone, datetime = {}, format } = parse(waterSchema, queryValues(c));
      const set = c.req.param('set');
      const outlines = await requireOutlines(history, set, zone);
      if (!(await history.hasWater(set)))
        notFound(`The zones "${set}" have no water. Set "water": true for them in the config's monitor.`);
      const { rows, truncated } = await readWater(history, outlines, datetime, zone);
      return format === 'csv' ? csvResponse(rowsToCsv(rows), `${zone ?? set}_water`) : c.json({ rows, truncated });
    })
    .get('/:set/:product', async (c) => {
      const { zone, datetime = {}, format, collection: named } = parse(zonesSchema, queryValues(c));
      const set = c.req.param('set');
      const product = await maps.reader.productId(c.req.param('product'));
      const outlines = await requireOutlines(history, set, zone);
      const isOfScenes = named !== undefined && (await maps.holdsScenes(named));
      const collection = isOfScenes ? undefined : (named ?? (await maps.usualCollection(product)));
      if (!(await history.has(set, product, collection)))
        notFound(`The zones "${set}" have no statistics of "${product}" in ${collection ?? 'the scenes'}.`);
      const { rows: all, truncated } = await history.rows(outlines, product, collection, datetime, zone);
      const found = isOfScenes ? all.filter((row) => row.collection === named) : all;
      const rows = zone === undefined ? latestByZone(found) : found;
      return format === 'csv' ? csvResponse(rowsToCsv(rows), `${zone ?? set}_${product}`) : c.json({ rows, truncated });
    });
}
