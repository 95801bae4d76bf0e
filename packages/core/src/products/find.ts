import { InvalidInputError } from '../errors.ts';
import { suggest } from '../input/suggest.ts';
import type { ProductDefinition } from './definition.ts';

/** `field` says, for messages, where the id stands. */
export function findProduct(definitions: readonly ProductDefinition[], id: string, field: string): ProductDefinition {
  const found = definitions.find((definition) => definition.id === id);
  if (found) return found;
  const ids = definitions.map((known) => known.id);
  const prefixed = ids.filter((known) => known === `asi-${id}`);
  const hint = prefixed.length > 0 ? `Did you mean "${prefixed}"?` : suggest(id, ids);
  throw new InvalidInputError(`${field}: unknown product "${id}". ${hint}`);
}
