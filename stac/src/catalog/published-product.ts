// A published product, read back from its item. The item carries the definition, so no config is needed.

import { at } from '@verdigrid/core/arrays';
import { type Dated, hasTimeOfDay, toDated } from '@verdigrid/core/days';
import { parameters } from '@verdigrid/core/formula/schemas';
import { type Grid, gridFromTransform } from '@verdigrid/core/geo/grid';
import { validate } from '@verdigrid/core/input/validate';
import { groupByPass } from '@verdigrid/core/passes';
import type { ProductDefinition, Range } from '@verdigrid/core/products/definition';
import { rampSchema } from '@verdigrid/core/products/ramps';
import { toSignificant } from '@verdigrid/core/rounding';
import * as z from 'zod';
import { type Item, isCompactAsset, sourceVersion } from './documents.ts';
import { itemKey, keyOfHref } from './layout.ts';

export interface PublishedProduct {
  item: Item;
  /** Of its COG, in the catalog. */
  key: string;
  grid: Grid;
  epsg: number | undefined;
  /** With no formula, and with the stretch that the item has. */
  definition: ProductDefinition & { display: Range };
}

const text = z.string().default('');
const pair = z.tuple([z.number(), z.number()]);
const bounds = z.object({ below: z.number(), above: z.number() }).partial();

const describedSchema = z.object({
  asset: z.object({
    href: z.string(),
    description: text,
    unit: z.string().optional(),
    data_type: text,
    bands: z.array(z.unknown()).optional(),
    'raster:scale': z.number().default(1),
    'raster:offset': z.number().default(0),
    'proj:code': z.string().nullish(),
    'proj:transform': z.array(z.number()).min(6),
    'proj:shape': pair,
    'classification:classes': z
      .array(z.object({ value: z.number(), title: z.string(), color_hint: z.string().regex(/^[\da-f]{6}$/i) }))
      .optional(),
    'verdigrid:range': pair.optional(),
    'verdigrid:limits': text,
    'verdigrid:source': text,
    'verdigrid:caveats': z.array(z.string()).default([]),
    'verdigrid:parameters': parameters.default({}),
    'verdigrid:zonal': z
      .object({ totals: z.record(z.string(), z.number()), drought: bounds, isGraded: z.boolean() })
      .partial()
      .optional(),
  }),
  render: z.object({
    title: text,
    colormap_name: rampSchema.default('viridis'),
    rescale: z.tuple([pair]).default([[0, 1]]),
  }),
});

export function productFileKey(item: Item | undefined, product: string): string | undefined {
  const href = item && Object.hasOwn(item.assets, product) && item.assets[product]?.href;
  return item && href ? keyOfHref(itemKey(item), href) : undefined;
}

/** Nothing, if the item lacks the product. */
export function publishedProduct(item: Item | undefined, id: string): PublishedProduct | undefined {
  const key = productFileKey(item, id);
  if (!item || !key) return undefined;
  const { asset, render } = validate(
    describedSchema,
    { asset: item.assets[id], render: item.properties.renders?.[id] },
    `${item.id}: ${id}`,
  );
  const physical = (stored: number): number =>
    toSignificant(stored * asset['raster:scale'] + asset['raster:offset'], 7);
  const [[low, high]] = render.rescale;
  const caveats = asset['verdigrid:caveats'];
  return {
    item,
    key,
    grid: gridFromTransform(asset['proj:transform'], asset['proj:shape']),
    epsg: Number(asset['proj:code']?.replace('EPSG:', '')) || undefined,
    definition: {
      id,
      title: render.title || id,
      description: asset.description,
      formula: [],
      parameters: asset['verdigrid:parameters'],
      unit: asset.unit,
      range: asset['verdigrid:range'],
      precision: asset['raster:scale'],
      isCompact: isCompactAsset(asset) || undefined,
      display: [physical(low), physical(high)],
      ramp: render.colormap_name,
      classes: asset['classification:classes']?.map(({ value, title, color_hint }) => ({
        value,
        title,
        colour: `#${color_hint}`,
      })),
      isPicture: asset.bands !== undefined,
      caveat: caveats.length > 0 ? { text: caveats.join('; ') } : undefined,
      zonal: asset['verdigrid:zonal'],
      limits: asset['verdigrid:limits'],
      source: asset['verdigrid:source'],
    },
  };
}

/** For what is made from layers of one product. Where only some are compact, the others lose no precision. */
export function withFullPrecision<Definition extends ProductDefinition>(
  definition: Definition,
  layers: readonly PublishedProduct[],
): Definition {
  const full = definition.isCompact && layers.find((layer) => !layer.definition.isCompact);
  return full ? { ...definition, precision: full.definition.precision, isCompact: undefined } : definition;
}

export const itemDated = ({ properties, bbox }: Item): Dated => toDated(properties, bbox);

/** Oldest first. Within a pass, surface reflectance comes first, then finer pixels, and then later versions. */
export function groupPasses(layers: readonly PublishedProduct[]): PublishedProduct[][] {
  const isLevelOne = ({ item }: PublishedProduct): number => Number(item.collection === 'landsat-c2-l1');
  const width = ({ grid }: PublishedProduct): number => Math.round(Math.log2(Math.abs(grid.pixelWidth)) * 4);
  const byKey = layers.toSorted((a, b) => (a.key < b.key ? -1 : 1));
  return groupByPass(byKey, ({ item }) => item).map((pass) =>
    pass.sort(
      (a, b) =>
        isLevelOne(a) - isLevelOne(b) ||
        width(a) - width(b) ||
        sourceVersion(b.item).localeCompare(sourceVersion(a.item)),
    ),
  );
}

/** The latest pass first. A pixel is that of the first layer that has a value there. */
export function mosaicOrder(layers: readonly PublishedProduct[]): PublishedProduct[] {
  return groupPasses(layers).reverse().flat();
}

/** That of its earliest scene, of those with a time of day if it has any. */
export function passDated(pass: readonly PublishedProduct[]): Dated {
  const all = pass.map(({ item }) => itemDated(item));
  const isVague = (dated: Dated): number => Number(!hasTimeOfDay(dated));
  return at(
    all.sort((a, b) => isVague(a) - isVague(b) || a.datetime.localeCompare(b.datetime)),
    0,
  );
}

export function assetClasses({ assets }: Item, product: string): { value: number; title: string }[] {
  return assets[product]?.['classification:classes'] ?? [];
}
