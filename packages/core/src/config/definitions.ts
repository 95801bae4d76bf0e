// Joins the built-in products with all that a config says of them.
import { basename } from 'node:path';
import * as z from 'zod';
import { describeDomain, modelSchema } from '../calibration/model.ts';
import { InvalidInputError } from '../errors.ts';
import { suggest } from '../input/suggest.ts';
import { validate } from '../input/validate.ts';
import { BUILT_IN_PRODUCTS } from '../products/built-in/index.ts';
import {
  flagClasses,
  flagsId,
  type ParameterValue,
  type ProductDefinition,
  variableName,
} from '../products/definition.ts';
import { INPUT_NAMES } from '../sensors/band-names.ts';
import { ANALYSES, type AnalysisName } from '../series/definitions.ts';
import { readJsonFile } from './files.ts';
import type { ParsedConfig } from './schema.ts';
import { loadSnapProducts } from './snap-networks.ts';
import { loadSpectralIndices } from './spectral-indices.ts';

const RESERVED_NAMES = [...INPUT_NAMES, 'water', 'nodata', 'thumbnail'];

const OWN_PRODUCT = { ramp: 'viridis', limits: 'Not stated.', source: 'The config', isDefault: true } as const;
const MODEL_FLAGS = {
  formula: 'model_is_outside',
  classes: flagClasses('Within the fitted range', 'Outside the range that the model was fitted on'),
};

const share = z.number().min(0).max(1, 'expected a share from 0 to 1');
const days = z.number().positive('expected days, above 0');
const analysisParametersSchema = z
  .object({ weight: share, unseen_share: share, least_amplitude: share, smoothing: days, longest_gap: days })
  .partial()
  .catchall(z.number().min(0));

export function findProduct(definitions: readonly ProductDefinition[], id: string, field: string): ProductDefinition {
  const found = definitions.find((definition) => definition.id === id);
  if (found) return found;
  const ids = definitions.map((known) => known.id);
  const prefixed = ids.filter((known) => known === `asi-${id}`);
  const hint = prefixed.length > 0 ? `Did you mean "${prefixed}"?` : suggest(id, ids);
  throw new InvalidInputError(`${field}: unknown product "${id}". ${hint}`);
}

export function withParameters(
  definition: ProductDefinition,
  given: Record<string, ParameterValue>,
  field = 'parameters',
): ProductDefinition {
  const { id, parameters = {}, required = {}, caveat } = definition;
  const kindOf = (value: ParameterValue): string => (typeof value === 'number' ? 'number' : 'curve');
  const kinds = new Map([
    ...Object.entries(required),
    ...Object.entries(parameters).map(([name, value]) => [name, kindOf(value)] as const),
  ]);
  for (const [name, value] of Object.entries(given)) {
    if (!kinds.has(name))
      throw new InvalidInputError(`${field}.${id}: unknown parameter "${name}". ${suggest(name, [...kinds.keys()])}`);
    if (kinds.get(name) !== kindOf(value)) {
      const expected = typeof value === 'number' ? 'a list of [x, y] points' : 'a number';
      throw new InvalidInputError(`${field}.${id}.${name}: expected ${expected}.`);
    }
  }
  const isCalibrated = caveat?.until?.every((name) => name in given);
  return { ...definition, parameters: { ...parameters, ...given }, caveat: isCalibrated ? undefined : caveat };
}

export function withModel(
  id: string,
  uncalibrated: ProductDefinition | undefined,
  named: ParsedConfig['models'][string],
): ProductDefinition {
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
    model: { ...model, name: basename(file), names, uncalibrated },
    flags: MODEL_FLAGS,
    caveat: undefined,
    isDefault: true,
    display: model.observed[0] < model.observed[1] ? model.observed : base.display,
    limits: `Holds for ground like that of its ${n} measurements, where ${describeDomain(model)}. Its ${error}.`,
    source: `Fitted to ${model.table}`,
    ...described,
  };
}

/** A user's product takes the place of a built-in one of the same id, so a new built-in never breaks a config. */
export function defineProducts(config: ParsedConfig): ProductDefinition[] {
  const { formulas = {}, parameters = {}, models, snapNetworks, spectralIndices } = config;
  const definitions = new Map<string, ProductDefinition>();
  const define = (definition: ProductDefinition): unknown => definitions.set(variableName(definition.id), definition);
  const taken = new Set(RESERVED_NAMES);
  const claim = (key: string, id: string): void => {
    const isFlags = [...definitions.values(), ...Object.keys(models).map((other) => ({ id: other, flags: true }))].some(
      (other) => other.flags && flagsId(other.id) === id,
    );
    if (isFlags || taken.has(variableName(id)))
      throw new InvalidInputError(`${key}.${id}: that name is taken. Choose another.`);
    taken.add(variableName(id));
  };

  BUILT_IN_PRODUCTS.forEach(define);
  if (snapNetworks) loadSnapProducts(snapNetworks).forEach(define);
  if (spectralIndices) loadSpectralIndices(spectralIndices.file, spectralIndices.constants).forEach(define);
  for (const [id, custom] of Object.entries(formulas)) {
    claim('formulas', id);
    define({ id, title: id, description: 'A formula from the config.', ...OWN_PRODUCT, ...custom });
  }
  for (const [id, given] of Object.entries(parameters).filter(
    ([id]) => definitions.has(variableName(id)) || !Object.hasOwn(ANALYSES, id),
  ))
    define(withParameters(findProduct([...definitions.values()], id, 'parameters'), given));
  for (const [id, named] of Object.entries(models)) {
    claim('models', id);
    define(withModel(id, definitions.get(variableName(id)), named));
  }
  return [...definitions.values()];
}

/** An analysis's parameters stand in the config under its own name, and hold for all its products. */
export function defineAnalyses({ parameters = {} }: ParsedConfig): Record<AnalysisName, ProductDefinition[]> {
  for (const name of Object.keys(ANALYSES))
    validate(analysisParametersSchema, parameters[name] ?? {}, `parameters.${name}`);
  const entries = Object.entries<ProductDefinition[]>(ANALYSES).map(([name, products]) => [
    name,
    products.map((product) => ({
      ...withParameters({ ...product, id: name }, parameters[name] ?? {}),
      id: product.id,
    })),
  ]);
  return Object.fromEntries(entries);
}
