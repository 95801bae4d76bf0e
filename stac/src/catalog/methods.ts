// How published products were made, and whether they were made alike.
import * as z from 'zod';
import { at, groupBy, unique } from '#core/arrays.ts';
import { type Basis, basisOf } from '#core/calibration/basis.ts';
import { modelSchema } from '#core/calibration/model.ts';
import { fingerprint } from '#core/fingerprint.ts';
import { parameters } from '#core/formula/schemas.ts';
import { validate } from '#core/input/validate.ts';
import type { Item } from './documents.ts';
import type { Layer } from './layers.ts';

const methodsSchema = z.record(
  z.string(),
  z.object({ formula: z.string().optional(), parameters: parameters.optional(), model: modelSchema.optional() }),
);

/** By id: the product itself, and those that it is made from. */
function methodsOf({ id, assets }: Item, product: string): z.output<typeof methodsSchema> {
  const asset = assets[product];
  const own = {
    formula: asset?.['processing:expression']?.expression,
    parameters: asset?.['verdigrid:parameters'],
    model: asset?.['verdigrid:model'],
  };
  return validate(methodsSchema, { ...asset?.['verdigrid:uses'], [product]: own }, `${id}: ${product}`);
}

export function basisOfAsset(item: Item, product: string): Basis {
  return Object.fromEntries(Object.entries(methodsOf(item, product)).map(([id, method]) => [id, basisOf(method)]));
}

/** For layers of one product that are about to be compared or combined. */
export function mixtureWarnings(layers: readonly Layer[]): string[] {
  if (layers.length === 0) return [];
  const { id } = at(layers, 0).definition;
  const collections = unique(layers.map(({ item }) => item.collection)).sort();
  // Another sensor may need another formula, but no other parameters.
  const traits = layers.flatMap(({ item }) =>
    Object.entries(methodsOf(item, id)).flatMap(([used, method]) => [
      { of: used, value: fingerprint(basisOf(method)) },
      { of: `${used} in ${item.collection}`, value: method.formula },
    ]),
  );
  const isMixed = [...groupBy(traits, ({ of }) => of).values()].some(
    (all) => unique(all.map(({ value }) => value)).length > 1,
  );
  return [
    ...(collections.length > 1
      ? [`${id} is mixed from ${collections.join(' and ')}, whose bands differ a little.`]
      : []),
    ...(isMixed
      ? [`${id} is mixed from scenes with different formulas, parameters or models. Run them all with one config.`]
      : []),
  ];
}
