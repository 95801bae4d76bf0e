import type { ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { dateText, sizeText } from './format.ts';
import { Failure } from './notice.tsx';
import { searchPath } from './paths.ts';
import { type Loaded, useJson } from './use-json.ts';

const SCENES_SHOWN = 8;

interface Found {
  id: string;
  properties: { datetime: string };
  assets?: Record<string, { href: string; 'file:size': number }>;
}

interface Scene {
  id: string;
  datetime: string;
  href: string;
  bytes: number;
}

/** The latest scenes in view that have the product. */
export function useScenes(product: ProductSummary, datetime: string, extent: number[] | undefined): Loaded<Scene[]> {
  const fields = `-assets,-geometry,-links,assets.${product.id}.href,assets.${product.id}.file:size`;
  const path = searchPath(product, { bbox: String(extent), datetime, fields, limit: SCENES_SHOWN + 1 });
  const { data, ...state } = useJson<{ features: Found[] }>(extent && path);
  const scenes = data?.features.flatMap(({ id, properties, assets = {} }) =>
    Object.values(assets).map((asset) => ({
      id,
      datetime: properties.datetime,
      href: asset.href,
      bytes: asset['file:size'],
    })),
  );
  return { ...state, data: scenes };
}

export function Downloads({ scenes: { data, error, retry } }: { scenes: Loaded<Scene[]> }): JSX.Element {
  return (
    <section>
      <h3>Download the COGs in view</h3>
      {error && <Failure retry={retry}>{error}</Failure>}
      {!data && !error && <p class="hint">Searching…</p>}
      {data?.length === 0 && <p class="hint">None in this period.</p>}
      <ul class="downloads">
        {data?.slice(0, SCENES_SHOWN).map(({ id, datetime, href, bytes }) => (
          <li key={href}>
            <a href={href} download={`${id}_${href.replace(/.*\//, '')}`}>
              <span>{dateText(datetime)}</span>
              <span>{sizeText(bytes)}</span>
              <small>{id}</small>
            </a>
          </li>
        ))}
      </ul>
      {data && data.length > SCENES_SHOWN && (
        <p class="hint">These are the latest {SCENES_SHOWN}. Zoom in, or go back, for others.</p>
      )}
    </section>
  );
}
