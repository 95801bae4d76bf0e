import { at, groupBy, unique } from '#core/arrays.ts';
import { plainName } from '#core/config/monitor.ts';
import { rowsToCsv } from '#core/csv.ts';
import { asUsage, UsageError } from '#core/errors.ts';
import { toGeometry } from '#core/geo/geojson.ts';
import { suggest } from '#core/input/suggest.ts';
import { validate } from '#core/input/validate.ts';
import type { Period } from '#core/series/periods.ts';
import { loadZones, type Zone } from '#core/zones/zones.ts';
import { CatalogIndex, usualCollection } from '#stac/index/catalog-index.ts';
import type { IndexEntry } from '#stac/index/entries.ts';
import { intervalOf, matcherOf } from '#stac/index/filter.ts';
import { openExistingCatalog } from '#stac/jobs/open-catalog.ts';
import type { ZoneRow } from '#stac/maps/types.ts';
import { type Measured, measureEntries } from '#stac/zones/report.ts';
import { dayKey, publishOutlines, publishRows } from '#stac/zones/store.ts';
import { count, log, printJson } from '../terminal.ts';
import { openClassMap } from './class-map.ts';
import { rangeOf } from './on-catalog.ts';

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
  const [range, usual] = [rangeOf(options), usualCollection(all, product)];
  if (usual && !options.collections && present.length > 1)
    log(`Note: ${product} is taken from ${usual}. Choose another with --collections.`);
  const collections = options.collections ?? (usual === undefined ? undefined : [usual]);
  return having.filter(matcherOf({ collections, onlyScenes: !collections, datetime: range && intervalOf(range) }));
}

function write(rows: readonly Row[], format: ZonesOptions['format']): void {
  const featureOf = ({ zone, row }: Row): object => ({
    type: 'Feature',
    properties: { ...zone.properties, ...row },
    geometry: toGeometry(zone.polygons),
  });
  const plain = rows.map(({ row }): ZoneRow => row);
  if (format === 'csv') process.stdout.write(rowsToCsv(plain));
  else printJson(format === 'json' ? plain : { type: 'FeatureCollection', features: rows.map(featureOf) });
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
    options.classes ? openClassMap(options.classes, options.to, catalog, index) : undefined,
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
