// ESA's metadata files. Their tags are unique enough to be found by name, whatever the version nests them in.

import { InvalidInputError } from '@verdigrid/core/errors';

export interface Element {
  attributes: string;
  /** All between its tags. */
  content: string;
}

/** Baselines before 02.07 spell some tags L2A_NAME or NAME_2A. No element holds another of its own name. */
export function elements(xml: string, tag: string): Element[] {
  const found: Element[] = [];
  let open: RegExpExecArray | undefined;
  for (const match of xml.matchAll(new RegExp(`<(/?)(?:L2A_)?${tag}(?:_2A)?(\\s[^<>]*)?>`, 'g'))) {
    if (match[1] && open)
      found.push({ attributes: open[2] ?? '', content: xml.slice(open.index + open[0].length, match.index).trim() });
    open = match[1] ? undefined : match;
  }
  return found;
}

export function content(xml: string | undefined, tag: string): string | undefined {
  return elements(xml ?? '', tag)[0]?.content;
}

/** The content of the element whose attribute has this value. */
export function contentWhere(xml: string, tag: string, attribute: string, value: string | number): string | undefined {
  const pattern = new RegExp(`\\s${attribute}\\s*=\\s*["']${value}["']`);
  return elements(xml, tag).find(({ attributes }) => pattern.test(attributes))?.content;
}

/** A file that is cut short would lose its offsets without a word. */
export function refuseTruncated(xml: string, root: string, name: string): void {
  if (xml.includes(`${root}>`, xml.lastIndexOf('</'))) return;
  throw new InvalidInputError(`${name} is truncated or damaged: its XML does not end. Download it again.`);
}
