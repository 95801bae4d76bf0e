// A product in zones on a range of dates: which items to measure, and which of the rows are hazy.
import { at, unique } from '@verdigrid/core/arrays';
import { UsageError } from '@verdigrid/core/errors';
import { suggest } from '@verdigrid/core/input/suggest';
import { hazeEvidence, markHaze } from '@verdigrid/methods/zones/haze';
import type { ZoneRow } from '@verdigrid/methods/zones/zone-row';
import type { Selection } from '@verdigrid/stac/catalog/product-reader';
import { usualCollection } from '@verdigrid/stac/index/catalog-index';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import { matchesFilter } from '@verdigrid/stac/index/filter';
import { type Measured, type Measurer, measureEntries } from './measure-entries.ts';

export type Row = Pick<Measured, 'zone' | 'row'>;

export function chooseEntries(
  all: readonly IndexEntry[],
  { product, datetime, collections: named }: Selection,
  notice?: (text: string) => void,
): IndexEntry[] {
  const having = all.filter(({ products, kind }) => kind !== 'reference' && products.includes(product));
  if (having.length === 0)
    throw new UsageError(
      `The catalog has no product "${product}". ${suggest(product, unique(all.flatMap(({ products }) => products)))}`,
    );
  const present = unique(having.map(({ collection }) => collection));
  if (named && !named.some((name) => present.includes(name)))
    throw new UsageError(`No item of ${named.join(' or ')} has ${product}. ${suggest(named[0] ?? '', present)}`);
  const unknown = named?.find((name) => !all.some(({ collection }) => collection === name));
  if (unknown) throw new UsageError(`The catalog has no collection "${unknown}". ${suggest(unknown, present)}`);
  const usual = usualCollection(all, product);
  if (usual && !named && present.length > 1)
    notice?.(`Note: ${product} is taken from ${usual}. Choose another with --collections.`);
  const collections = named ?? (usual === undefined ? undefined : [usual]);
  return having.filter(matchesFilter({ collections, onlyScenes: !collections, datetime }));
}

/** The rows with their marks of haze, for which dates outside those that were measured may have to be measured too. */
export async function withHaze(
  measurer: Measurer,
  rows: readonly Row[],
  measured: readonly { product: string; entries: readonly IndexEntry[] }[],
): Promise<Row[]> {
  const plain = rows.map(({ row }) => row);
  const evidence: ZoneRow[] = [];
  for (const { product, entries } of measured) {
    const wanted = hazeEvidence(plain.filter((row) => row.product === product));
    if (!wanted) continue;
    const zones = unique(rows.map(({ zone }) => zone)).filter(({ id }) => wanted.zones.has(id));
    const isMeasured = new Set(entries.map(({ collection, id }) => `${collection}/${id}`));
    const collections = unique(entries.map(({ collection }) => collection));
    const near = await measurer.index.select({ product, collections, datetime: wanted.interval });
    const others = near.filter(({ collection, id }) => !isMeasured.has(`${collection}/${id}`));
    for await (const { row } of measureEntries(measurer, others, product, zones)) evidence.push(row);
  }
  return markHaze(plain, evidence).map((row, index) => ({ zone: at(rows, index).zone, row }));
}
