import { at, groupBy, unique } from '@verdigrid/core/arrays';
import { rowsToCsv } from '@verdigrid/core/csv';
import { asUsage, UsageError } from '@verdigrid/core/errors';
import { toGeometry } from '@verdigrid/core/geo/geojson';
import { suggest } from '@verdigrid/core/input/suggest';
import { validate } from '@verdigrid/core/input/validate';
import type { Period } from '@verdigrid/methods/series/periods';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import { loadZones, type Zone } from '@verdigrid/methods/zones/zones';
import { plainName } from '@verdigrid/operations/config/monitor';
import { type Measured, measureEntries } from '@verdigrid/operations/zones/report';
import { dayKey, publishOutlines, publishRows } from '@verdigrid/operations/zones/store';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { CatalogIndex, usualCollection } from '@verdigrid/stac/index/catalog-index';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { matchesFilter, wholeDays } from '@verdigrid/stac/index/filter';
import { count, log, printJson } from '../terminal.ts';
import { openClassMap } from './class-map.ts';
import { dateRange } from './on-catalog.ts';

const NAMES_SHOWN = 5;

export interface ZonesOptions extends Partial<Period> {
  zones: string;
  product: string[];
  id?: string;
  collections?: string[];
  format: 'csv' | 'json' | 'geojson';
  publish?: string;
  classes?: string;
}

type Row = Pick<Measured, 'zone' | 'row'>;

function entriesFor(all: readonly IndexEntry[], product: string, options: ZonesOptions): IndexEntry[] {
  const having = all.filter(({ products, kind }) => kind !== 'reference' && products.includes(product));
  if (having.length === 0)
    throw new UsageError(
      `The catalog has no product "${product}". ${suggest(product, unique(all.flatMap(({ products }) => products)))}`,
    );
  const present = unique(having.map(({ collection }) => collection));
  if (options.collections && !options.collections.some((name) => present.includes(name)))
    throw new UsageError(
      `No item of ${options.collections.join(' or ')} has ${product}. ${suggest(at(options.collections, 0), present)}`,
    );
  const unknown = options.collections?.find((name) => !all.some(({ collection }) => collection === name));
  if (unknown) throw new UsageError(`The catalog has no collection "${unknown}". ${suggest(unknown, present)}`);
  const [range, usual] = [dateRange(options), usualCollection(all, product)];
  if (usual && !options.collections && present.length > 1)
    log(`Note: ${product} is taken from ${usual}. Choose another with --collections.`);
  const collections = options.collections ?? (usual === undefined ? undefined : [usual]);
  return having.filter(matchesFilter({ collections, onlyScenes: !collections, datetime: range && wholeDays(range) }));
}

function write(rows: readonly Row[], format: ZonesOptions['format']): void {
  const toFeature = ({ zone, row }: Row): object => ({
    type: 'Feature',
    properties: { ...zone.properties, ...row },
    geometry: toGeometry(zone.polygons),
  });
  const plain = rows.map(({ row }): ZoneRow => row);
  if (format === 'csv') process.stdout.write(rowsToCsv(plain));
  else printJson(format === 'json' ? plain : { type: 'FeatureCollection', features: rows.map(toFeature) });
}

function tellUnseen(zones: readonly Zone[], rows: readonly Row[], path: string): void {
  const seen = new Set(rows.map(({ zone }) => zone));
  const unseen = zones.filter((zone) => !seen.has(zone)).map(({ name }) => name);
  if (seen.size === 0)
    throw new UsageError(
      `No zone of ${path} lies in an item of those dates. Check the dates, and that longitude comes first.`,
    );
  if (unseen.length > 0)
    log(
      `Warning: no item covers ${count(unseen.length, 'zone')}: ${unseen.slice(0, NAMES_SHOWN).join(', ')}${unseen.length > NAMES_SHOWN ? '…' : ''}`,
    );
}

export async function reportZones(location: string, options: ZonesOptions): Promise<void> {
  const set = await asUsage(() => validate(plainName.optional(), options.publish, '--publish'));
  if (set && options.classes) throw new UsageError('Zones are published whole. Leave out --publish or --classes.');
  const zones = await asUsage(() => loadZones(options.zones, options.id));
  const catalog = await asUsage(() => openExistingCatalog(location));
  const [index, asOf] = [new CatalogIndex(catalog, Infinity), Date.now()];
  const all = await index.entries();
  const chosen = unique(options.product).map((product) => ({ product, entries: entriesFor(all, product, options) }));

  const classMap = await asUsage(() =>
    options.classes ? openClassMap(options.classes, options.to, new ProductReader(catalog, index)) : undefined,
  );
  const rows: Row[] = [];
  for (const { product, entries } of chosen)
    for await (const { zone, row } of measureEntries(
      { catalog, index, classMap, splitsClasses: !set, warn: (warning) => log(`Warning: ${warning}`) },
      entries,
      product,
      zones,
    ))
      rows.push({ zone, row });
  tellUnseen(zones, rows, options.zones);
  if (classMap && rows.every(({ row }) => row.class === null))
    log('Warning: the class map has no class in any of the zones.');
  const places = new Map(zones.map((zone, place) => [zone, place]));
  write(
    rows.sort((a, b) => (places.get(a.zone) ?? 0) - (places.get(b.zone) ?? 0)),
    options.format,
  );
  if (!set) return;

  await publishOutlines(catalog, set, zones);
  const derived = new Set(all.flatMap(({ kind, collection }) => (kind ? collection : [])));
  const days = groupBy(rows, ({ row: { product, collection, datetime } }) =>
    dayKey(set, product, derived.has(collection) ? collection : undefined, datetime),
  );
  for (const [key, measured] of days) await publishRows(catalog, key, measured, asOf);
  log(`Published as "${set}". To see them on a map: verdigrid serve ${location}`);
}
