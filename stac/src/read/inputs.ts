import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isLocal, resolveHref } from '@verdigrid/core/storage/href';
import { withoutSecrets } from '@verdigrid/core/storage/http';
import type { Reader } from '@verdigrid/core/storage/storage';
import { type Delivery, type Entry, readEntries } from './delivery.ts';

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

function sceneFilesIn(folder: string): string[] {
  // macOS leaves "._" twins of files in the archives that it makes.
  const names = readdirSync(folder)
    .filter((name) => !name.startsWith('.'))
    .sort();
  const found = IN_A_FOLDER.map((kind) => names.filter((name) => kind.test(name))).find(({ length }) => length > 0);
  return found ?? ['item.json'];
}

function toDeliveries(input: string): [Delivery, name: string][] {
  const href = resolveHref(input, here());
  if (!isLocal(href) || !statSync(href, { throwIfNoEntry: false })?.isDirectory())
    return [[{ href }, withoutSecrets(input)]];
  return sceneFilesIn(href).map((file) => [{ href: join(href, file) }, join(input, file)]);
}

/** Each input is a path or a URL, or a STAC document itself. */
export async function* readInputs(reader: Reader, inputs: readonly (string | object)[]): AsyncGenerator<Entry> {
  for (const [index, input] of inputs.entries()) {
    if (typeof input !== 'string') yield* readEntries(reader, { href: here(), item: input }, `inputs[${index}]`);
    else for (const [delivery, name] of toDeliveries(input)) yield* readEntries(reader, delivery, name);
  }
}

export async function* readDeliveries(reader: Reader, deliveries: readonly Delivery[]): AsyncGenerator<Entry> {
  for (const delivery of deliveries) yield* readEntries(reader, delivery);
}
