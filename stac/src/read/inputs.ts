import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isLocal, resolveHref } from '#core/storage/href.ts';
import { withoutSecrets } from '#core/storage/http.ts';
import type { Reader } from '#core/storage/storage.ts';
import { type Entry, entryOf } from './delivery.ts';

/** Stands for a document in the working folder, against which the caller's relative paths resolve. */
const here = (): string => resolve('input');

function locate(input: string): string {
  const href = resolveHref(input, here());
  return isLocal(href) && statSync(href, { throwIfNoEntry: false })?.isDirectory() ? join(href, 'item.json') : href;
}

/** Each input is a path or a URL, or an item itself. */
export async function* readInputs(reader: Reader, inputs: readonly (string | object)[]): AsyncGenerator<Entry> {
  for (const [index, input] of inputs.entries()) {
    if (typeof input === 'string') yield entryOf(reader, { href: locate(input) }, withoutSecrets(input));
    else yield entryOf(reader, { href: here(), item: input }, `inputs[${index}]`);
  }
}
