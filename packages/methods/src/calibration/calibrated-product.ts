// A model file as the definition of the product that it drives.

import { basename } from 'node:path';
import { InvalidInputError } from '@verdigrid/core/errors';
import { readJsonFile } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import { flagClasses, OWN_PRODUCT, type ProductDefinition } from '@verdigrid/core/products/definition';
import { toSignificant } from '@verdigrid/core/rounding';
import { inUnit, mentionsName } from '../units/product-units.ts';
import { convertedName, looksLikeUnit, unitConversion } from '../units/units.ts';
import { describeDomain, type Model, modelSchema } from './model.ts';

const MODEL_FLAGS = {
  formula: 'model_is_outside',
  classes: flagClasses('Within the fitted range', 'Outside the range that the model was fitted on'),
};

/** Measurements that all lie this many times under a product's usual top may have another unit. */
const LOW_FOR_UNIT = 6;

/** A model file, and how to describe its product. */
export interface ModelUse extends Partial<ProductDefinition> {
  file: string;
  /** A formula for each of the table's columns whose name scenes do not know. */
  names?: Readonly<Record<string, string>> | undefined;
}

/** That of the table's heading, unless it is the product's own. The brackets may also hold a year or an instrument. */
function headingUnit(model: Model, product: ProductDefinition | undefined): string | undefined {
  const unit = model.unit?.replace(/[,;].*/, '');
  if (!unit || !looksLikeUnit(unit)) return undefined;
  const conversion = product && unitConversion(unit, product.unit);
  return conversion?.scale === 1 && conversion.offset === 0 ? undefined : unit;
}

/** A little past the range may be noise in the measurements. Far past it they have another unit, and all would be clamped. */
function checkFitsRange(
  field: string,
  { observed: [, greatest] }: Model,
  { id, range, unit }: ProductDefinition,
): void {
  if (!range || greatest <= range[1] + (range[1] - range[0])) return;
  throw new InvalidInputError(
    `${field}: its measurements reach ${greatest}, and the range of ${id} ends at ${`${range[1]} ${unit ?? ''}`.trim()}. Give their "unit", or a "range".`,
  );
}

/** Tonnes taken for centners, or a fraction for a percentage, fit the range but use hardly any of it. */
function doubtOfUnit(
  { observed: [, greatest] }: Model,
  { display, range, unit }: ProductDefinition,
): ProductDefinition['caveat'] {
  const [low = 1, high = 0] = display ?? range ?? [];
  return unit && low === 0 && greatest < high / LOW_FOR_UNIT
    ? { text: `taken to be in ${unit}, though its measurements are low for that: give the model's "unit"` }
    : undefined;
}

/** `uncalibrated` is the product that the model replaces, if there is one. */
export function withModel(id: string, uncalibrated: ProductDefinition | undefined, named: ModelUse): ProductDefinition {
  const { file, names, ...described } = named;
  const model = validate(modelSchema, readJsonFile(file), file);
  if (uncalibrated?.classes || uncalibrated?.isPicture)
    throw new InvalidInputError(`models.${id}: a model gives a quantity, and ${id} is none. Choose another id.`);
  const { n, rmse } = model.crossValidated ?? model.fitted;
  const error = `${model.crossValidated ? 'cross-validated' : 'fitted'} RMSE is ${toSignificant(rmse, 3)}`;
  const unit = described.unit ?? headingUnit(model, uncalibrated);
  const replaced = uncalibrated && unit !== undefined ? inUnit(uncalibrated, unit) : uncalibrated;
  const { calibrated, terms, variants, given, ...base } = replaced ?? {
    id,
    title: id,
    description: '',
    formula: '',
    ...OWN_PRODUCT,
  };
  if (!described.range) checkFitsRange(`models.${id}`, model, base);
  const fitted = { ...model, name: basename(file), names, uncalibrated };
  const formula = calibrated?.formula ?? 'model';
  const isUsed = ([name]: [string, unknown]): boolean =>
    mentionsName(formula, name) || !(name === 'by_class' || mentionsName([base.formula, terms], name));
  return {
    ...base,
    description: `From ${Object.values(model.inputs).join(', ')}, by a ${model.method} model of your own field data.`,
    ...calibrated,
    formula,
    parameters: Object.fromEntries(Object.entries(base.parameters ?? {}).filter(isUsed)),
    model: fitted,
    flags: MODEL_FLAGS,
    caveat: unit === undefined ? doubtOfUnit(model, base) : undefined,
    isDefault: true,
    display: model.observed[0] < model.observed[1] ? model.observed : base.display,
    limits: `Holds for ground like that of its ${n} measurements, where ${describeDomain(model)}. Its ${error}.`,
    source: `Fitted to ${model.table}`,
    ...described,
  };
}

/** As `withModel`, for one class of a product. All its classes share one raster, so the result has the product's unit. */
export function withClassModel(product: ProductDefinition, named: ModelUse, field: string): ProductDefinition {
  const variant = withModel(product.id, product, named);
  const conversion = unitConversion(variant.unit, product.unit);
  if (!conversion)
    throw new InvalidInputError(
      `${field}.unit: ${product.id} is in ${product.unit} elsewhere, which ${variant.unit} cannot be turned into.`,
    );
  return { ...variant, formula: String(variant.formula).replace(/\bmodel\b/, convertedName('model', conversion)) };
}
