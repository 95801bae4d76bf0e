import { groupBy, unique } from '@verdigrid/core/arrays';
import { rowsToCsv } from '@verdigrid/core/csv';
import { asUsage, UsageError } from '@verdigrid/core/errors';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { describeSource } from '@verdigrid/core/outlines/read';
import { briefList, counted } from '@verdigrid/core/plural';
import type { Storage } from '@verdigrid/core/storage/storage';
import { loadZones, type Zone } from '@verdigrid/methods/zones/zones';
import { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { catalogProductId, type IndexEntry } from '@verdigrid/stac/index/entries';
import * as z from 'zod';
import { plainName } from '../config/monitor.ts';
import { type Context, defineOperation } from '../operation.ts';
import { flag } from '../options/describe.ts';
import { catalogArgument, OPTIONAL_DATES, outlinesOption, ZONE_ID_OPTION } from '../options/shared.ts';
import { dateRange, nameList, outlines } from '../options/values.ts';
import type { ZoneReports } from '../results.ts';
import { openClassMap } from '../zones/class-map.ts';
import { measureEntries } from '../zones/measure-entries.ts';
import { historyFolder, type MeasuredDay, publishOutlines, publishRows, rowDay } from '../zones/store.ts';
import { chooseEntries, type Row, withHaze } from '../zones/through-time.ts';

const optionsSchema = z.strictObject({
  catalog: catalogArgument,
  zones: outlinesOption(outlines, 'their polygons'),
  product: flag(z.array(z.string()).min(1, 'name at least one').readonly(), 'a,b', 'one or several'),
  id: ZONE_ID_OPTION,
  ...OPTIONAL_DATES,
  collections: flag(nameList.optional(), 'a,b', 'such as composite-median-10d (default: the scenes)'),
  classes: flag(
    z.string().optional(),
    'map',
    'a row for each class: of a product such as landcover, a GeoTIFF, or its item',
  ),
  format: flag(
    z.enum(['csv', 'json', 'geojson']).optional(),
    'name',
    'by default csv from the command, and json from the library',
  ),
  publish: flag(plainName.optional(), 'name', 'also keep them in the catalog, for the dashboard and the API'),
});

function tellUnseen(zones: readonly Zone[], rows: readonly Row[], path: string, context: Context): void {
  const seen = new Set(rows.map(({ zone }) => zone));
  const unseen = zones.filter((zone) => !seen.has(zone)).map(({ name }) => name);
  if (seen.size === 0)
    throw new UsageError(
      `No zone of ${path} lies in an item of those dates. Check the dates, and that longitude comes first.`,
    );
  if (unseen.length > 0)
    context.notice(`Warning: no item covers ${counted(unseen.length, 'zone')}: ${briefList(unseen)}`);
}

function inFormat(rows: readonly Row[], format: keyof ZoneReports): ZoneReports[keyof ZoneReports] {
  const plain = rows.map(({ row }) => row);
  if (format !== 'geojson') return format === 'csv' ? rowsToCsv(plain) : plain;
  const features = rows.map(({ zone, row }) => ({
    type: 'Feature' as const,
    properties: { ...zone.properties, ...row },
    geometry: toGeometry(zone.polygons),
  }));
  return { type: 'FeatureCollection', features };
}

/** `asOf` is when `entries` were read. */
async function publishSet(
  catalog: Storage,
  set: string,
  rows: readonly Row[],
  entries: readonly IndexEntry[],
  { asOf, collections }: Pick<MeasuredDay, 'asOf' | 'collections'>,
): Promise<void> {
  const derived = new Set(entries.flatMap(({ kind, collection }) => (kind ? collection : [])));
  const folder = ({ row: { product, collection } }: Row): string =>
    historyFolder(set, product, derived.has(collection) ? collection : undefined);
  for (const [name, history] of groupBy(rows, folder))
    for (const [day, measured] of groupBy(history, rowDay))
      await publishRows(catalog, name, day, {
        zones: measured.map(({ zone }) => zone),
        rows: measured,
        collections,
        asOf,
      });
}

export default defineOperation({
  name: 'zones',
  summary: 'statistics of fields, stands or districts, by date',
  options: optionsSchema,
  async perform(options, context): Promise<ZoneReports[keyof ZoneReports]> {
    const { publish: set, classes, collections, format = 'json' } = options;
    if (set && classes) throw new UsageError('Zones are published whole. Leave out --publish or --classes.');
    const zones = await asUsage(() => loadZones(options.zones, options.id, context.notice));
    const reader = new ProductReader(await context.openCatalog(options.catalog));
    const { catalog, index } = reader;
    const asOf = Date.now();
    const all = await index.entries();
    const products = unique(options.product.map((name) => catalogProductId(all, name)));
    const chosen = products.map((product) => ({
      product,
      entries: chooseEntries(all, { product, datetime: dateRange(options), collections }, context.notice),
    }));
    const classMap = await asUsage(() => (classes ? openClassMap(classes, options.to, reader) : undefined));

    const rows: Row[] = [];
    const warn = (warning: string): void => context.notice(`Warning: ${warning}`);
    const measurer = { catalog, index, classMap, splitsClasses: !set };
    for (const { product, entries } of chosen) {
      const measured = measureEntries({ ...measurer, warn }, entries, product, zones);
      for await (const { zone, row } of measured) rows.push({ zone, row });
    }
    tellUnseen(zones, rows, describeSource(options.zones, 'zones'), context);
    if (classMap && rows.every(({ row }) => row.class === null))
      warn('the class map has no class in any of the zones.');
    const places = new Map(zones.map((zone, place) => [zone, place]));
    rows.sort((a, b) => (places.get(a.zone) ?? 0) - (places.get(b.zone) ?? 0));

    if (set) {
      await publishOutlines(catalog, set, zones);
      await publishSet(catalog, set, rows, all, { asOf, collections });
      context.notice(`Published as "${set}". To see them on a map: verdigrid serve ${options.catalog}`);
    }
    return inFormat(await withHaze(measurer, rows, chosen), format);
  },
});
