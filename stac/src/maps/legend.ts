import * as z from 'zod';
import { validate } from '#core/input/validate.ts';
import { RAMPS, type RampName } from '#core/products/ramps.ts';
import type { Item } from '../catalog/documents.ts';
import type { Legend } from './types.ts';

export const rampSchema = z.enum(Object.keys(RAMPS) as [RampName]);

const text = z.string().default('');
const describedSchema = z.object({
  asset: z.object({
    title: text,
    description: text,
    unit: text,
    'verdigrid:limits': text,
    data_type: text,
    'raster:scale': z.number().default(1),
    'raster:offset': z.number().default(0),
    'classification:classes': z
      .array(z.object({ value: z.number(), title: z.string(), color_hint: z.string().regex(/^[\da-f]{6}$/i) }))
      .optional(),
  }),
  render: z.object({
    colormap_name: rampSchema.default('viridis'),
    rescale: z.tuple([z.tuple([z.number(), z.number()])]).default([[0, 1]]),
  }),
});

/** From the item, which carries the product's definition. So a server needs no config to show a user's own products. */
export function legendOf(item: Item, id: string): Legend & { ramp: RampName } {
  const described = { asset: item.assets[id], render: item.properties.renders[id] };
  const { asset, render } = validate(describedSchema, described, `${item.id}: ${id}`);
  const physical = (stored: number): number =>
    Number((stored * asset['raster:scale'] + asset['raster:offset']).toPrecision(7));
  const [[low, high]] = render.rescale;
  return {
    id,
    title: asset.title || id,
    description: asset.description,
    unit: asset.unit,
    limits: asset['verdigrid:limits'],
    ramp: render.colormap_name,
    colours: RAMPS[render.colormap_name],
    stretch: [physical(low), physical(high)],
    classes: asset['classification:classes']?.map(({ value, title, color_hint }) => ({
      value,
      title,
      colour: `#${color_hint}`,
    })),
    isPicture: asset.data_type === 'uint8',
  };
}
