// What an analysis asks the pipeline for, and the scene that stands for it there.
import { enforceLimit, LIMITS } from '@verdigrid/core/limits';
import type { ProductDefinition } from '@verdigrid/core/products/definition';
import { type Band, bareScene, type Frame, type Scene } from '@verdigrid/core/sensors/scene';
import type { Storage } from '@verdigrid/core/storage/storage';
import type { Period } from '@verdigrid/methods/series/periods';
import type { ItemKind } from '@verdigrid/stac/catalog/documents';
import type { PublishedProduct } from '@verdigrid/stac/catalog/published-product';
import { wholeDays } from '@verdigrid/stac/index/filter';

/** An item to make. */
export interface StackOrder {
  id: string;
  collection: string;
  kind: ItemKind;
  gridTile?: string;
  period: Period;
  frame: Frame;
  products: ProductDefinition[];
  /** By name in the formulas: for each date, the layers of which the first with a value counts. */
  stacks: Record<string, PublishedProduct[][]>;
  /** Numbers, and lists of them, by name. */
  constants?: Record<string, number | readonly number[]>;
  /** Files that are made on the way, by name in the formulas. They are read bilinearly. */
  bands?: Record<string, Band>;
  prepare?: Scene['prepare'];
  properties?: Record<string, unknown>;
  warnings?: string[];
}

export function stackScene(catalog: Storage, order: Omit<StackOrder, 'products'>): Scene {
  const { id, collection, kind, gridTile, period, frame, prepare, constants = {}, warnings = [] } = order;
  const bands = new Map<string, Band>();
  const addBand = ({ key, item }: PublishedProduct): string => {
    const name = `layer${bands.size}`;
    bands.set(name, {
      href: catalog.locate(key),
      index: 0,
      kind: 'layer',
      item: `${item.collection}/${item.id}`,
    });
    return name;
  };
  const stacks = new Map(Object.entries(constants).map(([name, values]) => [name, [values].flat().map(String)]));
  for (const [name, dates] of Object.entries(order.stacks)) {
    enforceLimit(`${id}: dates`, dates.length, LIMITS.stackDates, 'Take fewer dates, or periods.');
    stacks.set(
      name,
      dates.length > 0 ? dates.map((layers) => `first(${layers.map(addBand).join() || 'nodata'})`) : ['nodata'],
    );
  }
  for (const [name, band] of Object.entries(order.bands ?? {})) bands.set(name, band);
  const { from, to } = wholeDays(period);
  const properties = {
    ...order.properties,
    start_datetime: from,
    end_datetime: to,
    'verdigrid:kind': kind,
    'verdigrid:cell': gridTile,
  };
  return {
    ...bareScene(bands),
    id,
    collection,
    href: undefined,
    datetime: from,
    version: '',
    footprint: [],
    properties,
    warnings,
    frame,
    ...(prepare && { prepare }),
    stacks,
  };
}
