// Stored documents as the API gives them: with absolute links that lead through the API.
import { MEDIA_TYPES } from '@verdigrid/core/storage/media-types';
import { type Collection, type Item, STAC_VERSION } from '@verdigrid/stac/catalog/documents';
import { itemKey, keyOfHref } from '@verdigrid/stac/catalog/layout';
import type { StacLink } from 'stac-ts';

const { json, geojson } = MEDIA_TYPES;
export const OPENAPI_TYPE = 'application/vnd.oai.openapi+json;version=3.0';

export const CONFORMS_TO = [
  ...['core', 'collections'].map((name) => `https://api.stacspec.org/v1.0.0/${name}`),
  ...['item-search', 'ogcapi-features'].flatMap((name) =>
    ['', '#fields', '#query', '#sort'].map((extension) => `https://api.stacspec.org/v1.0.0/${name}${extension}`),
  ),
  ...['core', 'geojson', 'oas30'].map((name) => `http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/${name}`),
];

export function apiLink(origin: string, rel: string, path: string, type: string = json): StacLink {
  return { rel, href: `${origin}/stac${path}`, type };
}

export function collectionPath(id: string): string {
  return `/collections/${encodeURIComponent(id)}`;
}

export function landingPage(origin: string, collections: readonly string[]): object {
  return {
    type: 'Catalog',
    stac_version: STAC_VERSION,
    id: 'verdigrid',
    title: 'verdigrid',
    description: 'Vegetation, moisture and temperature from satellite scenes.',
    conformsTo: CONFORMS_TO,
    links: [
      apiLink(origin, 'self', ''),
      apiLink(origin, 'root', ''),
      apiLink(origin, 'conformance', '/conformance'),
      apiLink(origin, 'service-desc', '/api', OPENAPI_TYPE),
      apiLink(origin, 'data', '/collections'),
      ...['GET', 'POST'].map((method) => ({ ...apiLink(origin, 'search', '/search', geojson), method })),
      ...collections.map((id) => ({ ...apiLink(origin, 'child', collectionPath(id)), title: id })),
    ],
  };
}

/** Links that a user or a provider put there, such as `derived_from`. */
function foreignLinks({ links }: { links: StacLink[] }): StacLink[] {
  return links.filter(({ rel }) => !['self', 'root', 'parent', 'child', 'item', 'collection'].includes(rel));
}

export function apiCollection(origin: string, collection: Collection): object {
  const path = collectionPath(collection.id);
  return {
    ...collection,
    links: [
      apiLink(origin, 'self', path),
      apiLink(origin, 'root', ''),
      apiLink(origin, 'parent', ''),
      apiLink(origin, 'items', `${path}/items`, geojson),
      ...foreignLinks(collection),
    ],
  };
}

export function apiItem(origin: string, item: Item): object {
  const path = collectionPath(item.collection);
  const absolute = (href: string): string =>
    href.startsWith('.') ? `${origin}/${keyOfHref(itemKey(item), href)}` : href;
  return {
    ...item,
    links: [
      apiLink(origin, 'self', `${path}/items/${encodeURIComponent(item.id)}`, geojson),
      apiLink(origin, 'root', ''),
      apiLink(origin, 'parent', path),
      apiLink(origin, 'collection', path),
      ...foreignLinks(item),
    ],
    assets: Object.fromEntries(
      Object.entries(item.assets).map(([key, asset]) => [key, { ...asset, href: absolute(asset.href) }]),
    ),
  };
}
