import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decodeJson } from '#core/input/text.ts';
import type { SourceItem } from '#core/sensors/source-item.ts';
import { isLocal, resolveHref } from '#core/storage/href.ts';
import { withoutSecrets } from '#core/storage/http.ts';
import type { Reader } from '#core/storage/storage.ts';
import { parseItem } from './item.ts';

/** A path or a URL, or an item itself. */
export type Input = string | object;

/** One scene of an input. A fault in reading it stays with it, so that the others go on. */
export interface Entry {
  name: string;
  read(): Promise<SourceItem>;
}

/** Stands for a document in the working folder, against which the caller's relative paths resolve. */
const here = (): string => resolve('input');

function locate(input: string): string {
  const href = resolveHref(input, here());
  return isLocal(href) && statSync(href, { throwIfNoEntry: false })?.isDirectory() ? join(href, 'item.json') : href;
}

export async function* readInputs(reader: Reader, inputs: readonly Input[]): AsyncGenerator<Entry> {
  for (const [index, input] of inputs.entries()) {
    if (typeof input === 'string') {
      const name = withoutSecrets(input);
      const read = async (): Promise<SourceItem> => {
        const location = locate(input);
        return parseItem(decodeJson((await reader.read(location)).bytes, name), location, name);
      };
      yield { name, read };
    } else {
      const name = `inputs[${index}]`;
      yield { name, read: async () => parseItem(input, here(), name) };
    }
  }
}
