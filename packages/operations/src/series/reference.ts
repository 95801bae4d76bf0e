// A grid tile's lowest and highest values for one part of the year. Each year's is made from the year before's and one
// composite, so a new period reads two items, however long the archive.
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import type { Period } from '@verdigrid/methods/series/periods';
import { type PublishedProduct, publishedProduct } from '@verdigrid/stac/catalog/published-product';
import { type DataCube, derivedItemId } from '../cube/data-cube.ts';

export type Reference = Record<'low' | 'high' | 'years', PublishedProduct[][]>;

const MOST_YEARS = 200;

function referenceProducts(source: ProductDefinition): Record<keyof Reference, ProductDefinition> {
  const { id, title } = source;
  const described = (ending: string, what: string): ProductDefinition => {
    return {
      ...source,
      id: `${id}-${ending}`,
      title: `${title}: ${what}`,
      description: 'Of one part of the year, over the reference years.',
      zonal: undefined,
    };
  };
  return {
    low: { ...described('min', 'lowest'), formula: 'lowest(low, now)' },
    high: { ...described('max', 'highest'), formula: 'highest(high, now)' },
    years: {
      ...described('years', 'clear years'),
      formula: 'first(years, 0) + count(now)',
      unit: undefined,
      range: [0, MOST_YEARS],
      precision: 1,
      display: [0, 10],
    },
  };
}

/** `composites` are of one grid tile, oldest first. */
export async function makeReference(
  cube: DataCube,
  gridTile: string,
  composites: readonly { layer: PublishedProduct; period: Period }[],
): Promise<Reference> {
  let reference: Reference = { low: [], high: [], years: [] };
  for (const { layer, period } of composites) {
    const whole = { from: composites[0]?.period.from ?? period.from, to: period.to };
    const products = referenceProducts(layer.definition);
    const order = {
      id: derivedItemId(gridTile, whole),
      collection: layer.item.collection.replace('composite', 'reference'),
      gridTile,
      period: whole,
      frame: cube.frameOver([...reference.low.flat(), layer]),
      products: Object.values(products),
      stacks: { ...reference, now: [[layer]] },
    };
    const { item } = await cube.once(['reference', order.collection, order.id, layer.definition.id], () =>
      cube.make({ ...order, kind: 'reference' }),
    );
    const partStack = (part: keyof Reference): PublishedProduct[][] => [
      [publishedProduct(item, products[part].id) ?? []].flat(),
    ];
    reference = { low: partStack('low'), high: partStack('high'), years: partStack('years') };
  }
  return reference;
}
