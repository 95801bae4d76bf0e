// A published product, read back from its item. The item carries the definition, so no config is needed.
import { PASS_MS } from '@verdigrid/core/days';
import { parameters } from '@verdigrid/core/formula/schemas';
import { type Grid, gridFromTransform } from '@verdigrid/core/geo/grid';
import { validate } from '@verdigrid/core/input/validate';
import type { ProductDefinition, Range } from '@verdigrid/core/products/definition';
import { rampSchema } from '@verdigrid/core/products/ramps';
import * as z from 'zod';
import type { Item } from './documents.ts';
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
    { asset: item.assets[id], render: item.properties.renders[id] },
    `${item.id}: ${id}`,
  );
  const physical = (stored: number): number =>
    Number((stored * asset['raster:scale'] + asset['raster:offset']).toPrecision(7));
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
      display: [physical(low), physical(high)],
      ramp: render.colormap_name,
      classes: asset['classification:classes']?.map(({ value, title, color_hint }) => ({
        value,
        title,
        colour: `#${color_hint}`,
      })),
      isPicture: asset.data_type === 'uint8',
      caveat: caveats.length > 0 ? { text: caveats.join('; ') } : undefined,
      zonal: asset['verdigrid:zonal'],
      limits: asset['verdigrid:limits'],
      source: asset['verdigrid:source'],
    },
  };
}

/**
 * Oldest first. A pass is all that one satellite saw at one time, however many tiles and providers published it;
 * for composites, it is one period. Within a pass, finer pixels come first, and then later versions.
 */
export function groupPasses(layers: readonly PublishedProduct[]): PublishedProduct[][] {
  const startTime = ({ item }: PublishedProduct): number => Date.parse(item.properties.datetime);
  const passKey = ({ item: { collection, properties } }: PublishedProduct): string => {
    // Some providers give a scene an end, seconds after its start, and others none.
    const isPeriod = Date.parse(properties.end_datetime ?? '') - Date.parse(properties.datetime) > PASS_MS;
    return `${properties.platform ?? collection} ${isPeriod && properties.end_datetime?.slice(0, 10)}`;
  };
  const sourceVersion = ({ item }: PublishedProduct): string => item.properties['verdigrid:source_version'];
  const passes: PublishedProduct[][] = [];
  const latest = new Map<string, { start: number; pass: PublishedProduct[] }>();
  for (const layer of layers.toSorted((a, b) => startTime(a) - startTime(b) || (a.key < b.key ? -1 : 1))) {
    const open = latest.get(passKey(layer));
    if (open && startTime(layer) - open.start < PASS_MS) {
      open.pass.push(layer);
    } else {
      const pass = [layer];
      passes.push(pass);
      latest.set(passKey(layer), { start: startTime(layer), pass });
    }
  }
  const width = ({ grid }: PublishedProduct): number => Math.round(Math.log2(Math.abs(grid.pixelWidth)) * 4);
  return passes.map((pass) =>
    pass.sort((a, b) => width(a) - width(b) || sourceVersion(b).localeCompare(sourceVersion(a))),
  );
}

export function assetClasses({ assets }: Item, product: string): { value: number; title: string }[] {
  return assets[product]?.['classification:classes'] ?? [];
}
