// Turns product definitions into arithmetic on one scene's bands.
import type { Settings } from '../config/settings.ts';
import { InvalidInputError } from '../errors.ts';
import { buildFormula, type Scope } from '../formula/build.ts';
import type { Knots } from '../formula/curve.ts';
import { bandsUsedBy, Graph, type NodeId } from '../formula/graph.ts';
import { suggest } from '../input/suggest.ts';
import { enforceLimit, LIMITS } from '../limits.ts';
import { INPUT_NAMES, OTHER_INPUTS, STAND_INS } from '../sensors/band-names.ts';
import type { SceneData } from '../sensors/scene.ts';
import { formulasOf, type ProductDefinition, variableName } from './definition.ts';

/** The scene cannot give a product. Its message is the reason. */
export class MissingBandError extends InvalidInputError {
  override name = 'MissingBandError';
}

export interface ResolvedProduct {
  definition: ProductDefinition;
  /** The one of its formulas that this scene allows. */
  formula: string;
  /** Before it is held to its range or masked. */
  result: NodeId;
  /** The products that it is made from, at any depth. */
  uses: Set<ResolvedProduct>;
}

export class ProductResolver {
  readonly graph = new Graph();
  /** 1 where the quality layers let a pixel through. */
  readonly clear: NodeId;
  readonly #water: NodeId;
  readonly #scene: SceneData;
  readonly #definitions: ReadonlyMap<string, ProductDefinition>;
  /** The config's own sensors may name bands as they like. */
  readonly #mappedBands: string[];
  readonly #resolved = new Map<string, ResolvedProduct>();
  readonly #pending: string[] = [];

  constructor(scene: SceneData, { definitions, masks, sensors }: Pick<Settings, 'definitions' | 'masks' | 'sensors'>) {
    this.#mappedBands = Object.values(sensors).flatMap(({ bands }) => Object.keys(bands));
    this.#scene = scene;
    this.#definitions = new Map(definitions.map((definition) => [variableName(definition.id), definition]));
    const { clear = '1', water = '0' } = scene.quality(masks) ?? {};
    this.#water = this.#sceneFormula(water);
    this.clear = this.#sceneFormula(masks.water ? `(${clear}) && !(${water})` : clear);
  }

  /** What to store for a product: its value, wherever `keep` is above 0. */
  output(definition: ProductDefinition): { product: ResolvedProduct; value: NodeId; keep: NodeId } {
    const { graph } = this;
    const product = this.#resolve(definition);
    // Fill in any band that a product uses is nodata, even where a choice passes that band by.
    const certain = graph.certainInputsOf(product.result);
    const value = bandsUsedBy(graph.nodes, [product.result])
      .filter((name) => this.#scene.bands.get(name)?.kind !== 'quality')
      .map((name) => this.#band(name))
      .filter((band) => !certain.has(band))
      .reduce((result, band) => graph.apply('require', result, band), product.result);
    return {
      product,
      value,
      keep: definition.landOnly ? graph.apply('subtract', this.clear, this.#water) : this.clear,
    };
  }

  #resolve(definition: ProductDefinition): ResolvedProduct {
    const { id } = definition;
    const known = this.#resolved.get(id);
    if (known) return known;
    if (this.#pending.includes(id)) {
      throw new InvalidInputError(
        `formulas.${id}: it is made from itself (${[...this.#pending, id].join(' → ')}). Break the loop.`,
      );
    }
    enforceLimit(`formulas.${id}: depth of products`, this.#pending.length, LIMITS.formulaDepth, 'Join some formulas.');

    this.#pending.push(id);
    try {
      const { given } = definition;
      const product = this.#firstPossible(
        definition,
        given && this.#scene.bands.has(given) ? [given] : formulasOf(definition),
      );
      this.#resolved.set(id, product);
      return product;
    } finally {
      this.#pending.pop();
    }
  }

  #firstPossible(definition: ProductDefinition, [formula = '', ...others]: readonly string[]): ResolvedProduct {
    const uses = new Set<ResolvedProduct>();
    try {
      const result = buildFormula(this.graph, formula, this.#scopeOf(definition, uses));
      return { definition, formula, result, uses };
    } catch (error) {
      if (error instanceof MissingBandError && others.length > 0) return this.#firstPossible(definition, others);
      throw error;
    }
  }

  #scopeOf({ id, parameters = {} }: ProductDefinition, uses: Set<ResolvedProduct>): Scope {
    const entries = Object.entries(parameters);
    const numbers = new Map(entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number'));
    const curves = new Map(entries.filter((entry): entry is [string, Knots] => typeof entry[1] !== 'number'));
    const lookUp = (name: string): NodeId => {
      const [number, other] = [numbers.get(name), this.#definitions.get(name)];
      if (number !== undefined) return this.graph.constant(number);
      if (name === 'water') return this.#water;
      if (other) {
        const product = this.#resolve(other);
        for (const used of [...product.uses, product]) uses.add(used);
        return this.#published(product);
      }
      if (INPUT_NAMES.includes(name) || this.#mappedBands.includes(name)) return this.#input(name);
      const known = [
        ...numbers.keys(),
        ...INPUT_NAMES,
        ...this.#mappedBands,
        ...this.#definitions.keys(),
        'water',
        'nodata',
      ];
      throw new InvalidInputError(`formulas.${id}: unknown name "${name}". ${suggest(name, known)}`);
    };
    return { name: `formulas.${id}`, lookUp, curves };
  }

  /** A product as others see it: what its own file holds, before rounding. */
  #published({ definition: { range, landOnly }, result }: ResolvedProduct): NodeId {
    const { graph } = this;
    const [low, high] = range ?? [-Infinity, Infinity];
    const held = graph.apply('clamp', result, graph.constant(low), graph.constant(high));
    return landOnly ? graph.apply('select', this.#water, graph.constant(Number.NaN), held) : held;
  }

  #sceneFormula(formula: string): NodeId {
    return buildFormula(this.graph, formula, { name: 'quality', lookUp: (name) => this.#input(name) });
  }

  #input(name: string): NodeId {
    const { bands, derived, absences } = this.#scene;
    const formula = derived.get(name);
    if (formula !== undefined) return this.#sceneFormula(formula);
    const present = [name, STAND_INS.get(name)].find((candidate) => candidate && bands.has(candidate));
    if (present) return this.#band(present);
    throw new MissingBandError(absences?.get(name) ?? `the scene has no ${OTHER_INPUTS.get(name) ?? `${name} band`}`);
  }

  #band(name: string): NodeId {
    const { graph } = this;
    const flags = this.#scene.bands.get(name)?.flags;
    if (!flags) return graph.band(name);
    return graph.apply('unlessBits', graph.band(name), graph.band(flags.band), graph.constant(flags.bits));
  }
}
