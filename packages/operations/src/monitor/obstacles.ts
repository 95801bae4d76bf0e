// Why a rule of any kind cannot fire, as far as the catalog tells.

import { unique } from '@verdigrid/core/arrays';
import { suggest } from '@verdigrid/core/input/suggest';
import { type Bound, boundName } from '@verdigrid/methods/zones/patches';
import type { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import type { IndexEntry } from '@verdigrid/stac/index/entries';
import type { Rule } from './rules.ts';

function missingSource({ product, collection }: Rule, holding: readonly IndexEntry[]): string {
  const others = unique(holding.map((entry) => entry.collection)).sort();
  if (others.length === 0)
    return `The catalog has no ${product} yet. It needs scenes with that product, or for an index, more years of them.`;
  return collection === undefined
    ? `No scene has ${product}. Give the rule one of these as its "collection": ${others.join(', ')}.`
    : `The catalog has no ${product} in the collection "${collection}". ${suggest(collection, others)}`;
}

function unreachable(product: string, bound: Bound, [low, high]: readonly [number, number]): string | undefined {
  const { below = Infinity, above = -Infinity } = bound;
  return below <= low || above >= high
    ? `${product} runs from ${low} to ${high}, so it is never ${boundName(bound)}. Give a bound in that range.`
    : undefined;
}

/** `entries` are all of the catalog's, oldest first. */
export async function findObstacle(
  reader: ProductReader,
  rule: Rule,
  entries: readonly IndexEntry[],
): Promise<string | undefined> {
  const { product, collection, detector } = rule;
  const holding = entries.filter(({ products }) => products.includes(product));
  const latest = holding.findLast((entry) =>
    collection === undefined ? !entry.kind : entry.collection === collection,
  );
  if (!latest) return missingSource(rule, holding);
  if (!detector.bound) return undefined;
  const [published] = await reader.describe([latest], product);
  return published?.definition.range && unreachable(product, detector.bound, published.definition.range);
}
