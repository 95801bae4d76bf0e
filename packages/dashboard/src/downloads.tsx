import { localDay, toDated } from '@verdigrid/core/days';
import type { Bounds } from '@verdigrid/core/geo/grid';
import type { ProductSummary } from '@verdigrid/server/responses';
import type { JSX } from 'preact';
import { dateText, sizeText } from './format.ts';
import { Failure } from './notice.tsx';
import { searchPath } from './paths.ts';
import { type Loaded, useJson } from './use-json.ts';

const SCENES_SHOWN = 8;

interface Found {
  id: string;
  bbox: Bounds;
  properties: { datetime: string };
  assets?: Record<string, { href: string; 'file:size': number }>;
}

interface Scene {
  id: string;
  day: string;
  href: string;
  bytes: number;
}

/** The latest scenes in view that have the product. */
export function useScenes(product: ProductSummary, days: string, extent: number[] | undefined): Loaded<Scene[]> {
  const fields = `-assets,-geometry,-links,properties.start_datetime,properties.end_datetime,assets.${product.id}.href,assets.${product.id}.file:size`;
  const path = searchPath(product, { bbox: String(extent), days, fields, limit: SCENES_SHOWN + 1 });
  const { data, ...state } = useJson<{ features: Found[] }>(extent && path);
  const scenes = data?.features.flatMap(({ id, bbox, properties, assets = {} }) =>
    Object.values(assets).map((asset) => ({
      id,
      day: localDay(toDated(properties, bbox)),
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
        {data?.slice(0, SCENES_SHOWN).map(({ id, day, href, bytes }) => (
          <li key={href}>
            <a href={href} download={`${id}_${href.replace(/.*\//, '')}`}>
              <span>{dateText(day)}</span>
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
