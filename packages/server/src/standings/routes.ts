// Which zones are behind, and what one of them looks like.
import { rowsToCsv } from '@verdigrid/core/csv';
import { polygonsSchema } from '@verdigrid/core/geo/geojson';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { drawPicture } from '@verdigrid/core/products/picture';
import { MEDIA_TYPES } from '@verdigrid/core/storage/media-types';
import type { Outlines } from '@verdigrid/operations/zones/store';
import { Hono } from 'hono';
import { csvResponse } from '../http/files.ts';
import { notFound, parse, queryValues } from '../http/parameters.ts';
import type { CatalogMaps } from '../maps/catalog-maps.ts';
import { checkSameClasses } from '../maps/legend.ts';
import { sharedLegend, TILE_HEADERS } from '../maps/routes.ts';
import type { ZoneCourse } from '../responses.ts';
import type { ZoneHistory } from '../zones/history.ts';
import { requireOutlines } from '../zones/routes.ts';
import { weakPatches } from './patches.ts';
import { courseSchema, patchesSchema, pictureSchema, standingsSchema } from './requests.ts';
import { rankZones, type Standings } from './standings.ts';
import { readZonePixels } from './zone-pixels.ts';

const PICTURE_PIXELS = 192;

const zonePolygons = ({ features }: Outlines, zone: string): Polygon[] =>
  polygonsSchema.parse(features.find(({ id }) => id === zone)?.geometry);

export function standingRoutes(history: ZoneHistory, standings: Standings, maps: CatalogMaps): Hono {
  return new Hono()
    .get('/standings/:set', async (c) => {
      const { date, format } = parse(standingsSchema, queryValues(c));
      const outlines = await requireOutlines(history, c.req.param('set'));
      const list = rankZones(outlines, await standings.courses(outlines, date), date);
      const rows = list.standings.map((standing) => ({ ...standing }));
      return format === 'csv' ? csvResponse(rowsToCsv(rows), `${outlines.name}_standings`) : c.json(list);
    })
    .get('/standings/:set/course', async (c) => {
      const { zone, date } = parse(courseSchema, queryValues(c));
      const { byZone, collection } = await standings.courses(
        await requireOutlines(history, c.req.param('set'), zone),
        date,
      );
      const points = (byZone.get(zone) ?? [])
        .filter(({ day }) => day <= (date ?? day))
        .map(({ lastDay: _, ...point }) => point);
      return c.json({ collection, points } satisfies ZoneCourse);
    })
    .get('/patches/:set', async (c) => {
      const { zone, date } = parse(patchesSchema, queryValues(c));
      const outlines = await requireOutlines(history, c.req.param('set'), zone);
      const { byZone, basis, collection, sceneCollection } = await standings.courses(outlines, date);
      const { day, neighbours, isInSeason } =
        byZone.get(zone)?.findLast((point) => point.day <= (date ?? '~')) ??
        notFound(`The zone "${zone}" was not seen clear${date ? ` up to ${date}` : ''}.`);
      const request = {
        zone,
        polygons: zonePolygons(outlines, zone),
        day,
        basis,
        collection,
        sceneCollection,
        neighbours: isInSeason ? neighbours : null,
      };
      return c.json(await weakPatches(maps.reader, request), 200, { 'content-type': MEDIA_TYPES.geojson });
    })
    .get('/pictures/:set/:file{[^/]+\\.png}', async (c) => {
      const { zone, ramp, rescale, ...filter } = parse(pictureSchema, queryValues(c));
      const outlines = await requireOutlines(history, c.req.param('set'), zone);
      const product = await maps.reader.productId(c.req.param('file').replace(/\.png$/, ''));
      const legend = await sharedLegend(maps, { ...filter, product });
      const detail = { mostPixels: PICTURE_PIXELS };
      const { values, grid, plan } =
        (await readZonePixels(maps.reader, zonePolygons(outlines, zone), { ...filter, product }, detail)) ??
        notFound(`No item of those dates has ${product} in the zone "${zone}".`);
      if (legend.classes) for (const { item } of plan.layers) checkSameClasses(item, product, legend.classes);
      const style = { ...legend, ramp: ramp ?? legend.ramp, stretch: rescale ?? legend.stretch };
      return c.body(new Uint8Array(drawPicture(values, grid.width, style)), 200, TILE_HEADERS);
    });
}
