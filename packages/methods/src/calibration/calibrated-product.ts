// A model file as the definition of the product that it drives.

import { basename } from 'node:path';
import { InvalidInputError } from '@verdigrid/core/errors';
import { readJsonFile } from '@verdigrid/core/input/files';
import { validate } from '@verdigrid/core/input/validate';
import { flagClasses, OWN_PRODUCT, type ProductDefinition } from '@verdigrid/core/products/definition';
import { describeDomain, modelSchema } from './model.ts';

const MODEL_FLAGS = {
  formula: 'model_is_outside',
  classes: flagClasses('Within the fitted range', 'Outside the range that the model was fitted on'),
};

/** A model file, and how to describe its product. */
export interface ModelUse extends Partial<ProductDefinition> {
  file: string;
  /** A formula for each of the table's columns whose name scenes do not know. */
  names?: Readonly<Record<string, string>> | undefined;
}

/** `uncalibrated` is the product that the model replaces, if there is one. */
export function withModel(id: string, uncalibrated: ProductDefinition | undefined, named: ModelUse): ProductDefinition {
  const { file, names, ...described } = named;
  const model = validate(modelSchema, readJsonFile(file), file);
  if (uncalibrated?.classes || uncalibrated?.isPicture)
    throw new InvalidInputError(`models.${id}: a model gives a quantity, and ${id} is none. Choose another id.`);
  const { n, rmse } = model.crossValidated ?? model.fitted;
  const error = `${model.crossValidated ? 'cross-validated' : 'fitted'} RMSE is ${Number(rmse.toPrecision(3))}`;
  const { calibrated, terms, variants, given, ...base } = uncalibrated ?? {
    id,
    title: id,
    description: '',
    formula: '',
    ...OWN_PRODUCT,
  };
  const fitted = { ...model, name: basename(file), names, uncalibrated };
  const formula = calibrated?.formula ?? 'model';
  const mentions = (text: unknown, name: string): boolean => new RegExp(`\\b${name}\\b`).test(JSON.stringify(text));
  const isUsed = ([name]: [string, unknown]): boolean =>
    mentions(formula, name) || !mentions([base.formula, terms], name);
  return {
    ...base,
    description: `From ${Object.values(model.inputs).join(', ')}, by a ${model.method} model of your own field data.`,
    ...calibrated,
    formula,
    parameters: Object.fromEntries(Object.entries(base.parameters ?? {}).filter(isUsed)),
    model: fitted,
    flags: MODEL_FLAGS,
    caveat: undefined,
    isDefault: true,
    display: model.observed[0] < model.observed[1] ? model.observed : base.display,
    limits: `Holds for ground like that of its ${n} measurements, where ${describeDomain(model)}. Its ${error}.`,
    source: `Fitted to ${model.table}`,
    ...described,
  };
}
