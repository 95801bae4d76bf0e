import { isDeepStrictEqual } from 'node:util';
import { at, unique } from '#core/arrays.ts';
import { InvalidInputError } from '#core/errors.ts';
import { LIMITS } from '#core/limits.ts';
import type { ProductDefinition } from '#core/products/definition.ts';
import { COMPOSITE_METHODS, type CompositeMethod } from '#core/series/definitions.ts';
import { type Period, type PeriodLength, periodAround } from '#core/series/periods.ts';
import { dayOf } from '../catalog/item.ts';
import type { Cell } from './cells.ts';
import { itemIdOf, type Made, type Source, type Workbench } from './workbench.ts';

export interface CompositeRequest extends Source {
  /** By default the median, or for classes the commonest. */
  method?: CompositeMethod | undefined;
  /** Without it, one composite is made of the whole range. */
  period?: PeriodLength | undefined;
}

/** What is made in different ways stands in different collections. */
export function collectionName(...parts: (string | readonly string[] | undefined)[]): string {
  return parts.flatMap((part) => (typeof part === 'string' ? part : (part?.toSorted() ?? []))).join('-');
}

export function compositeCollection({ period, collections }: CompositeRequest, method: CompositeMethod): string {
  return collectionName('composite', method, period, collections);
}

/** Those in which the cell was seen. A period that the range only touches is taken whole. */
export function periodsOver(
  bench: Workbench,
  request: CompositeRequest,
  cell: Cell,
  range: Period | undefined,
): Period[] {
  const { period: length } = request;
  const whole =
    range && length ? { from: periodAround(range.from, length).from, to: periodAround(range.to, length).to } : range;
  const isSeen = (period: Period): boolean => bench.scenesFor(request, cell, period).length > 0;
  if (length) {
    const days = bench.allScenesOver(request, cell.bbox, whole).map(dayOf);
    return unique(days.map((day) => periodAround(day, length).from))
      .map((day) => periodAround(day, length))
      .filter(isSeen);
  }
  if (range) return [range].filter(isSeen);
  const days = bench.scenesOver(request, cell.bbox).map(dayOf);
  return days.length > 0 ? [{ from: at(days, 0), to: at(days, days.length - 1) }] : [];
}

function productsOf(source: ProductDefinition, method: CompositeMethod): ProductDefinition[] {
  const { id, title, description, classes, isPicture } = source;
  if (isPicture)
    throw new InvalidInputError(`${id} is a picture, which has no values to combine. Choose another product.`);
  if (classes && (method === 'mean' || method === 'median'))
    throw new InvalidInputError(`${id} has classes, which have no ${method}. Use the method mode.`);
  return [
    {
      ...source,
      formula: `${COMPOSITE_METHODS[method]}(clear_values)`,
      description: `${description} This is the ${method} of the clear observations.`,
    },
    {
      id: `${id}-count`,
      title: `${title}: clear observations`,
      description: 'How many passes saw each pixel clear.',
      formula: 'count(clear_values)',
      range: [0, LIMITS.stackDates],
      precision: 1,
      isStretchedToFit: true,
      ramp: 'viridis',
      belongsTo: id,
      limits: 'Cloud that the mask missed counts as clear.',
      source: 'verdigrid',
    },
  ];
}

export function makeComposite(bench: Workbench, request: CompositeRequest, cell: Cell, period: Period): Promise<Made> {
  const { product, collections } = request;
  return bench.once(['composite', product, collections, request.method, cell.id, period], async () => {
    const { passes, frame, warnings } = await bench.passesOver(request, cell, period);
    const { definition } = at(at(passes, passes.length - 1), 0);
    const stranger = passes.flat().find((layer) => !isDeepStrictEqual(layer.definition.classes, definition.classes));
    if (stranger)
      throw new InvalidInputError(
        `${product} has other classes in ${stranger.item.id} than in later scenes. Classify them all with one model.`,
      );
    const method = request.method ?? (definition.classes ? 'mode' : 'median');
    const collection = compositeCollection(request, method);
    const order = { id: itemIdOf(cell.id, period), collection, cell: cell.id, period, frame, warnings };
    return bench.make({
      ...order,
      kind: 'composite',
      products: productsOf(definition, method),
      stacks: { clear_values: passes },
    });
  });
}
