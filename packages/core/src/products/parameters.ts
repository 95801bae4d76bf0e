import { InvalidInputError } from '../errors.ts';
import { suggest } from '../input/suggest.ts';
import type { ParameterValue, ProductDefinition } from './definition.ts';

/** The product with other values for some of its parameters. Giving all that its caveat waits for lifts that. */
export function withParameters(
  definition: ProductDefinition,
  given: Record<string, ParameterValue>,
  field = 'parameters',
): ProductDefinition {
  const { id, parameters = {}, required = {}, caveat } = definition;
  const parameterKind = (value: ParameterValue): string => (typeof value === 'number' ? 'number' : 'curve');
  const kinds = new Map([
    ...Object.entries(required),
    ...Object.entries(parameters).map(([name, value]) => [name, parameterKind(value)] as const),
  ]);
  for (const [name, value] of Object.entries(given)) {
    if (!kinds.has(name))
      throw new InvalidInputError(`${field}.${id}: unknown parameter "${name}". ${suggest(name, [...kinds.keys()])}`);
    if (kinds.get(name) !== parameterKind(value)) {
      const expected = typeof value === 'number' ? 'a list of [x, y] points' : 'a number';
      throw new InvalidInputError(`${field}.${id}.${name}: expected ${expected}.`);
    }
  }
  const isCalibrated = caveat?.until?.every((name) => name in given);
  return { ...definition, parameters: { ...parameters, ...given }, caveat: isCalibrated ? undefined : caveat };
}
