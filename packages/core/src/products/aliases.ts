/** The usual names of two indices that the studies call otherwise. Items and files keep the product's own id. */
export const PRODUCT_ALIASES: ReadonlyMap<string, string> = new Map([
  ['mndwi', 'nwi'],
  ['ndmi', 'ndii'],
]);

/** The id that a name stands for. An alias gives way to anything of the user's own that has its name. */
export function resolveAlias(name: string, isTaken: (name: string) => boolean): string {
  const id = PRODUCT_ALIASES.get(name);
  return id === undefined || isTaken(name) ? name : id;
}
