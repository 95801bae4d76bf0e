import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isLocal, resolveHref } from '@verdigrid/core/storage/href';
import { withoutSecrets } from '@verdigrid/core/storage/http';
import type { Reader } from '@verdigrid/core/storage/storage';
import { type Delivery, type Entry, foundEntries, readEntries } from './delivery.ts';

/** Stands for a document in the working folder, against which the caller's relative paths resolve. */
const here = (): string => resolve('input');

async function* readPathOrUrl(reader: Reader, input: string): AsyncGenerator<Entry> {
  const href = resolveHref(input, here());
  if (!isLocal(href) || !statSync(href, { throwIfNoEntry: false })?.isDirectory())
    return yield* readEntries(reader, { href }, withoutSecrets(input));
  const { findScenes } = await import('./downloads/find-scenes.ts');
  for await (const found of findScenes(reader, { href, name: input }, false)) yield* foundEntries(reader, found);
}

/** Each input is a path or a URL, or a STAC document itself. */
export async function* readInputs(reader: Reader, inputs: readonly (string | object)[]): AsyncGenerator<Entry> {
  const downloads = new Set<string>();
  for (const [index, input] of inputs.entries()) {
    const entries =
      typeof input === 'string'
        ? readPathOrUrl(reader, input)
        : readEntries(reader, { href: here(), item: input }, `inputs[${index}]`);
    for await (const entry of entries) {
      // A shell's * names each file of a scene.
      if (entry.download && downloads.has(entry.download)) continue;
      if (entry.download) downloads.add(entry.download);
      yield entry;
    }
  }
}

export async function* readDeliveries(reader: Reader, deliveries: readonly Delivery[]): AsyncGenerator<Entry> {
  for (const delivery of deliveries) yield* readEntries(reader, delivery);
}
