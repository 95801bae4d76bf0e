import { isDeepStrictEqual } from 'node:util';
import { at, unique } from '@verdigrid/core/arrays';
import { localDay } from '@verdigrid/core/days';
import { InvalidInputError } from '@verdigrid/core/errors';
import { LIMITS } from '@verdigrid/core/limits';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { COMPOSITE_METHODS, type CompositeMethod } from '@verdigrid/methods/series/analyses';
import { type Period, periodAround } from '@verdigrid/methods/series/periods';
import { productIds } from '@verdigrid/stac/catalog/documents';
import { itemKey } from '@verdigrid/stac/catalog/layout';
import { readItem } from '@verdigrid/stac/catalog/publish';
import { withFullPrecision } from '@verdigrid/stac/catalog/published-product';
import { type DataCube, type DerivedItem, derivedItemId, hasExpired } from '../cube/data-cube.ts';
import type { GridTile } from '../cube/grid-tiles.ts';
import { type CompositeRequest, compositeCollection, possibleCompositeCollections } from '../requests.ts';

/** Those in which the grid tile was seen. A period that the range only touches is taken whole. */
export function periodsOver(
  cube: DataCube,
  request: CompositeRequest,
  gridTile: GridTile,
  range: Period | undefined,
): Period[] {
  const { period: length } = request;
  const whole =
    range && length ? { from: periodAround(range.from, length).from, to: periodAround(range.to, length).to } : range;
  const isSeen = (period: Period): boolean => cube.scenesFor(request, gridTile, period).length > 0;
  if (length) {
    const days = cube.allScenesOver(request, gridTile.bbox, whole).map(localDay).sort();
    return unique(days.map((day) => periodAround(day, length).from))
      .map((day) => periodAround(day, length))
      .filter(isSeen);
  }
  if (range) return [range].filter(isSeen);
  const days = cube.scenesOver(request, gridTile.bbox).map(localDay).sort();
  return days.length > 0 ? [{ from: at(days, 0), to: at(days, days.length - 1) }] : [];
}

function compositeProducts(source: ProductDefinition, method: CompositeMethod): ProductDefinition[] {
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

/** What was made before its scenes expired, if anything was. */
async function storedComposite(
  cube: DataCube,
  request: CompositeRequest,
  id: string,
): Promise<DerivedItem | undefined> {
  for (const collection of possibleCompositeCollections(request)) {
    const item = await readItem(cube.catalog, { collection, id });
    if (!item || !productIds(item).includes(request.product)) continue;
    cube.items.push(item);
    const result = { id, item: cube.catalog.locate(itemKey(item)), products: [request.product], skipped: {} };
    return { item, result: { ...result, status: 'unchanged' } };
  }
  return undefined;
}

export function makeComposite(
  cube: DataCube,
  request: CompositeRequest,
  gridTile: GridTile,
  period: Period,
): Promise<DerivedItem> {
  const { product, collections } = request;
  return cube.once(['composite', product, collections, request.method, gridTile.id, period], async () => {
    const isExpired = hasExpired(cube.scenesFor(request, gridTile, period), product);
    const stored = isExpired && (await storedComposite(cube, request, derivedItemId(gridTile.id, period)));
    if (stored) return stored;
    const { passes, frame, warnings } = await cube.passesOver(request, gridTile, period);
    const { definition } = at(at(passes, passes.length - 1), 0);
    const stranger = passes.flat().find((layer) => !isDeepStrictEqual(layer.definition.classes, definition.classes));
    if (stranger)
      throw new InvalidInputError(
        `${product} has other classes in ${stranger.item.id} than in later scenes. Classify them all with one model.`,
      );
    const method = request.method ?? (definition.classes ? 'mode' : 'median');
    const collection = compositeCollection(request, method);
    const order = {
      id: derivedItemId(gridTile.id, period),
      collection,
      gridTile: gridTile.id,
      period,
      frame,
      warnings,
    };
    return cube.make({
      ...order,
      kind: 'composite',
      products: compositeProducts(withFullPrecision(definition, passes.flat()), method),
      stacks: { clear_values: passes },
    });
  });
}
