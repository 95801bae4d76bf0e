// Tells STAC documents from the other JSON files that lie among downloads.

import { decodeText, parseJson } from '@verdigrid/core/input/text';
import { LIMITS } from '@verdigrid/core/limits';
import { hrefFileName, isLocal } from '@verdigrid/core/storage/href';
import type { Reader } from '@verdigrid/core/storage/storage';
import { namedScene, RASTER_NAME } from './file-names.ts';

export interface JsonFile {
  kind: 'stac' | 'own catalog' | 'other' | 'broken';
  /** The ids and file names of what it lists, which are then no scenes of their own. */
  claims: string[];
  /** Whether it names a raster on this disk or in this archive. */
  hasLocalRasters: boolean;
}

/** By the text alone, so that an item with a fault in it is still reported. */
export async function inspectJson(reader: Reader, href: string): Promise<JsonFile> {
  try {
    const text = decodeText((await reader.read(href, { limit: LIMITS.collectionBytes })).bytes, href);
    const isStac = /"(stac_version|assets)\\?"\s*:|"rel"\s*:\s*"(child|item)"/.test(text);
    if (!isStac) parseJson(text, href);
    const values = isStac ? [...text.matchAll(/"(?:id|href)"\s*:\s*"([^"]*)"/g)].map(([, value = '']) => value) : [];
    const isOwn = /"verdigrid:(format_version|products)"/.test(text);
    return {
      kind: isOwn ? 'own catalog' : isStac ? 'stac' : 'other',
      claims: values.map(hrefFileName).map((name) => namedScene(name)?.id ?? name),
      hasLocalRasters: values.some((value) => isLocal(value) && RASTER_NAME.test(value)),
    };
  } catch {
    return { kind: 'broken', claims: [], hasLocalRasters: false };
  }
}
