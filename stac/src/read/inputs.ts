import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isLocal, resolveHref } from '#core/storage/href.ts';
import { withoutSecrets } from '#core/storage/http.ts';
import type { Reader } from '#core/storage/storage.ts';
import { type Delivery, type Entry, entriesOf } from './delivery.ts';

/** What a folder stands for: the files of the first of these kinds that it has. */
const IN_A_FOLDER = [
  /^item\.json$/i,
  /^catalog\.json$/i,
  /^collection\.json$/i,
  /MTL\.txt$/i,
  /MTL\.json$/i,
  /MTL\.xml$/i,
  /\.(json|geojson|ndjson|jsonl)$/i,
];

/** Stands for a document in the working folder, against which the caller's relative paths resolve. */
const here = (): string => resolve('input');

function filesOf(folder: string): string[] {
  // macOS leaves "._" twins of files in the archives that it makes.
  const names = readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort();
  const found = IN_A_FOLDER.map((kind) => names.filter((name) => kind.test(name))).find(({ length }) => length > 0);
  return found ?? ['item.json'];
}

function deliveriesOf(input: string): [Delivery, name: string][] {
  const href = resolveHref(input, here());
  if (!isLocal(href) || !statSync(href, { throwIfNoEntry: false })?.isDirectory())
    return [[{ href }, withoutSecrets(input)]];
  return filesOf(href).map((file) => [{ href: join(href, file) }, join(input, file)]);
}

/** Each input is a path or a URL, or a STAC document itself. */
export async function* readInputs(reader: Reader, inputs: readonly (string | object)[]): AsyncGenerator<Entry> {
  for (const [index, input] of inputs.entries()) {
    if (typeof input !== 'string') yield* entriesOf(reader, { href: here(), item: input }, `inputs[${index}]`);
    else for (const [delivery, name] of deliveriesOf(input)) yield* entriesOf(reader, delivery, name);
  }
}

export async function* readDeliveries(reader: Reader, deliveries: readonly Delivery[]): AsyncGenerator<Entry> {
  for (const delivery of deliveries) yield* entriesOf(reader, delivery);
}
