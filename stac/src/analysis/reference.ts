// A cell's lowest and highest values for one part of the year. Each year's is made from the year before's and one
// composite, so a new period reads two items, however long the archive.
import type { ProductDefinition } from '#core/products/definition.ts';
import type { Period } from '#core/series/periods.ts';
import { type Layer, layerOf } from '../catalog/layers.ts';
import { itemIdOf, type Workbench } from './workbench.ts';

export type Reference = Record<'low' | 'high' | 'years', Layer[][]>;

const MOST_YEARS = 200;

function productsOf(source: ProductDefinition): Record<keyof Reference, ProductDefinition> {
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

/** `composites` are of one cell, oldest first. */
export async function makeReference(
  bench: Workbench,
  cell: string,
  composites: readonly { layer: Layer; period: Period }[],
): Promise<Reference> {
  let reference: Reference = { low: [], high: [], years: [] };
  for (const { layer, period } of composites) {
    const whole = { from: composites[0]?.period.from ?? period.from, to: period.to };
    const products = productsOf(layer.definition);
    const order = {
      id: itemIdOf(cell, whole),
      collection: layer.item.collection.replace('composite', 'reference'),
      cell,
      period: whole,
      frame: bench.frameOver([...reference.low.flat(), layer]),
      products: Object.values(products),
      stacks: { ...reference, now: [[layer]] },
    };
    const { item } = await bench.once(['reference', order.collection, order.id, layer.definition.id], () =>
      bench.make({ ...order, kind: 'reference' }),
    );
    const stackOf = (part: keyof Reference): Layer[][] => [[layerOf(item, products[part].id) ?? []].flat()];
    reference = { low: stackOf('low'), high: stackOf('high'), years: stackOf('years') };
  }
  return reference;
}
