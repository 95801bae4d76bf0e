import { InvalidInputError } from '../errors.ts';
import { suggest } from '../input/suggest.ts';
import { PRODUCT_ALIASES, resolveAlias } from './aliases.ts';
import type { ProductDefinition } from './definition.ts';

/** `field` says, for messages, where the id stands. */
export function findProduct(definitions: readonly ProductDefinition[], id: string, field: string): ProductDefinition {
  const found = definitions.find((definition) => definition.id === id);
  if (found) return found;
  const ids = definitions.map((known) => known.id);
  const meant = ids.find((known) => known === `asi-${id}` || known === PRODUCT_ALIASES.get(id));
  const hint = meant ? `Did you mean "${meant}"?` : suggest(id, ids);
  throw new InvalidInputError(`${field}: unknown product "${id}". ${hint}`);
}

/** The id of the product that a user means by a name. */
export function productIdFor(definitions: readonly ProductDefinition[], name: string): string {
  return resolveAlias(name, () => definitions.some(({ id }) => id === name));
}
