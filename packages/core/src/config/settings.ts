import { unique } from '../arrays.ts';
import { InvalidInputError } from '../errors.ts';
import { buildFormula } from '../formula/build.ts';
import { Graph, type NodeId } from '../formula/graph.ts';
import type { Polygon } from '../geo/polygons.ts';
import type { Resampling } from '../geo/resampling.ts';
import { suggest } from '../input/suggest.ts';
import { BUILT_IN_PRODUCTS } from '../products/built-in/index.ts';
import { type ParameterValue, type ProductDefinition, variableName } from '../products/definition.ts';
import { ProductResolver } from '../products/resolve.ts';
import { INPUT_NAMES } from '../sensors/band-names.ts';
import type { Band, Masks } from '../sensors/scene.ts';
import type { ParsedConfig } from './schema.ts';

/** A config, checked and joined with the built-in products. */
export interface Settings extends Pick<ParsedConfig, 'sensors' | 'atmosphere'> {
  /** Every product that can be made, with the config's parameters. */
  definitions: ProductDefinition[];
  wanted: ProductDefinition[];
  /** Products asked for by name must be made. Default ones are skipped where a scene cannot give them. */
  named: boolean;
  masks: Masks;
  resampling: Resampling;
  /** In %. */
  maxCloudCover: number;
  area?: Polygon[] | undefined;
}

const RESERVED_NAMES = [...INPUT_NAMES, 'water', 'nodata', 'thumbnail'];

function findProduct(definitions: readonly ProductDefinition[], id: string, field: string): ProductDefinition {
  const found = definitions.find((definition) => definition.id === id);
  if (found) return found;
  throw new InvalidInputError(
    `${field}: unknown product "${id}". ${suggest(
      id,
      definitions.map((known) => known.id),
    )}`,
  );
}

/** A user's formula takes the place of a built-in product of the same id, so a new built-in never breaks a config. */
function defineProducts({ formulas = {} }: ParsedConfig): ProductDefinition[] {
  const definitions = new Map(BUILT_IN_PRODUCTS.map((definition) => [variableName(definition.id), definition]));
  const defined = new Set(RESERVED_NAMES);
  for (const [id, custom] of Object.entries(formulas)) {
    if (defined.has(variableName(id)))
      throw new InvalidInputError(`formulas.${id}: that name is taken. Choose another.`);
    defined.add(variableName(id));
    definitions.set(variableName(id), {
      id,
      title: id,
      description: 'A formula from the config.',
      ramp: 'viridis',
      limits: 'Not stated.',
      source: 'The config',
      isDefault: true,
      ...custom,
    });
  }
  return [...definitions.values()];
}

function withParameters(definition: ProductDefinition, given: Record<string, ParameterValue>): ProductDefinition {
  const { id, parameters = {}, caveat, ...rest } = definition;
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(parameters, name)) {
      throw new InvalidInputError(
        `parameters.${id}: unknown parameter "${name}". ${suggest(name, Object.keys(parameters))}`,
      );
    }
    if (typeof value !== typeof parameters[name]) {
      const expected = typeof value === 'number' ? 'a list of [x, y] points' : 'a number';
      throw new InvalidInputError(`parameters.${id}.${name}: expected ${expected}.`);
    }
  }
  const isCalibrated = caveat?.until.every((name) => name in given);
  return { id, ...rest, parameters: { ...parameters, ...given }, caveat: isCalibrated ? undefined : caveat };
}

/** Tries each formula on a scene that has every band, so that a mistake shows before any real scene is read. */
function checkFormulas(settings: Settings, ids: string[]): void {
  const mapped = Object.values(settings.sensors).flatMap(({ bands }) => Object.keys(bands));
  const band: Band = { href: '', index: 0, kind: 'measure' };
  const bands = new Map([...INPUT_NAMES, ...mapped].map((name) => [name, band]));
  const resolver = new ProductResolver(
    { bands, derived: new Map(), quality: () => undefined, decisions: [] },
    settings,
  );
  for (const id of ids) resolver.output(findProduct(settings.definitions, id, 'formulas'));
}

function checkSensors({ sensors, definitions }: Settings): void {
  const graph = new Graph();
  for (const [sensor, { bands, quality }] of Object.entries(sensors)) {
    const taken = Object.keys(bands).find(
      (band) => band === 'quality' || definitions.some(({ id }) => variableName(id) === band),
    );
    if (taken)
      throw new InvalidInputError(
        `sensors.${sensor}.bands.${taken}: that name is taken. Choose another, such as given_${taken}.`,
      );
    const name = `sensors.${sensor}.quality`;
    const lookUp = (used: string): NodeId => {
      if (used !== 'quality') throw new InvalidInputError(`${name}: unknown name "${used}". Call the layer "quality".`);
      return graph.band(used);
    };
    for (const formula of [quality?.clear, quality?.water])
      if (formula !== undefined) buildFormula(graph, formula, { name, lookUp });
  }
}

/** `name` is the config's, for messages. */
export function toSettings(config: ParsedConfig, name: string): Settings {
  const { masks, resampling, products, maxCloudCover, sensors, atmosphere } = config;
  try {
    const defined = defineProducts(config);
    const given = new Map(Object.entries(config.parameters ?? {}));
    for (const id of given.keys()) findProduct(defined, id, 'parameters');
    const definitions = defined.map((definition) => withParameters(definition, given.get(definition.id) ?? {}));
    const wanted = definitions.filter((definition) => definition.isDefault);
    const settings = { definitions, wanted, named: false, masks, resampling, maxCloudCover, sensors, atmosphere };
    checkSensors(settings);
    checkFormulas(settings, Object.keys(config.formulas ?? {}));
    return products ? wantProducts(settings, products, 'products') : settings;
  } catch (error) {
    if (error instanceof InvalidInputError) error.message = `${name}: ${error.message}`;
    throw error;
  }
}

export function wantProducts(settings: Settings, ids: readonly string[], field: string): Settings {
  if (ids.length === 0) throw new InvalidInputError(`${field}: name at least one product.`);
  return { ...settings, named: true, wanted: unique(ids).map((id) => findProduct(settings.definitions, id, field)) };
}
