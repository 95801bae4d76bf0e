import { unique } from '@verdigrid/core/arrays';
import { UsageError } from '@verdigrid/core/errors';
import { decodeJson } from '@verdigrid/core/input/text';
import { readDocument } from '@verdigrid/core/storage/documents';
import { MEDIA_TYPES } from '@verdigrid/core/storage/media-types';
import type { Storage } from '@verdigrid/core/storage/storage';
import { type Collection, collectionSchema, itemSchema } from '@verdigrid/stac/catalog/documents';
import { collectionKey, itemKey } from '@verdigrid/stac/catalog/layout';
import type { CatalogIndex } from '@verdigrid/stac/index/catalog-index';
import { catalogProductId } from '@verdigrid/stac/index/entries';
import { searchItems } from '@verdigrid/stac/index/search';
import { type Context, Hono } from 'hono';
import { openApi } from '../http/openapi.ts';
import { asBadRequest, notFound, parse, queryValues, requestOrigin } from '../http/parameters.ts';
import {
  apiCollection,
  apiItem,
  apiLink,
  CONFORMS_TO,
  collectionPath,
  landingPage,
  OPENAPI_TYPE,
} from './documents.ts';
import { withFields } from './fields.ts';
import { encodeCursor, MAX_PAGE, searchSchema } from './search-request.ts';

const GEOJSON = { 'content-type': MEDIA_TYPES.geojson };

/** Some clients send null for what they leave unset. */
async function readBody(context: Context): Promise<object> {
  const bytes = new Uint8Array(await context.req.arrayBuffer());
  const body = asBadRequest(() => decodeJson(bytes, 'The body'));
  if (typeof body !== 'object' || body === null || Array.isArray(body))
    throw new UsageError('The body should be a JSON object of search parameters.');
  return Object.fromEntries(Object.entries(body).filter(([, value]) => value !== null));
}

function nextLink({ req }: Context, given: object, token: string): object {
  const url = new URL(req.url);
  if (req.method !== 'POST') url.searchParams.set('token', token);
  const request = req.method === 'POST' ? { method: 'POST', body: { ...given, token } } : { method: 'GET' };
  return { rel: 'next', href: url.href, type: MEDIA_TYPES.geojson, ...request };
}

async function search(context: Context, index: CatalogIndex, given: object, collection?: string): Promise<Response> {
  const { fields, token, limit = 10, ...asked } = parse(searchSchema, given);
  if (asked.bbox && asked.intersects) throw new UsageError('bbox, intersects: give one of the two.');
  if (collection && asked.collections)
    throw new UsageError('collections: the path already names one. Use /stac/search.');
  const collections = collection ? [collection] : asked.collections;
  const { items, next } = await searchItems(index, {
    ...asked,
    product: asked.product && catalogProductId(await index.entries(), asked.product),
    collections,
    limit: Math.min(limit, MAX_PAGE),
    after: token,
  });

  const origin = requestOrigin(context);
  const links = [
    { rel: 'self', href: context.req.url, type: MEDIA_TYPES.geojson },
    apiLink(origin, 'root', ''),
    ...(collection ? [apiLink(origin, 'collection', collectionPath(collection))] : []),
    ...(next ? [nextLink(context, given, encodeCursor(next))] : []),
  ];
  const features = items.map((item) => withFields(apiItem(origin, item), fields));
  return context.json({ type: 'FeatureCollection', features, numberReturned: features.length, links }, 200, GEOJSON);
}

export function stacRoutes(catalog: Storage, index: CatalogIndex): Hono {
  const collectionIds = async (): Promise<string[]> =>
    unique((await index.entries()).map(({ collection }) => collection)).sort();
  const readCollection = async (id: string): Promise<Collection> =>
    (await readDocument(catalog, collectionKey(id), collectionSchema)) ?? notFound(`There is no collection "${id}".`);

  return new Hono()
    .get('/', async (c) => c.json(landingPage(requestOrigin(c), await collectionIds())))
    .get('/conformance', (c) => c.json({ conformsTo: CONFORMS_TO }))
    .get('/api', (c) => c.json(openApi(requestOrigin(c)), 200, { 'content-type': OPENAPI_TYPE }))
    .get('/search', (c) => search(c, index, queryValues(c)))
    .post('/search', async (c) => search(c, index, await readBody(c)))
    .get('/collections', async (c) => {
      const origin = requestOrigin(c);
      const stored = await Promise.all((await collectionIds()).map(readCollection));
      return c.json({
        collections: stored.map((collection) => apiCollection(origin, collection)),
        links: [apiLink(origin, 'self', '/collections'), apiLink(origin, 'root', '')],
      });
    })
    .get('/collections/:collection', async (c) =>
      c.json(apiCollection(requestOrigin(c), await readCollection(c.req.param('collection')))),
    )
    .get('/collections/:collection/items', async (c) =>
      search(c, index, queryValues(c), (await readCollection(c.req.param('collection'))).id),
    )
    .get('/collections/:collection/items/:id', async (c) => {
      const scene = c.req.param();
      const item = await readDocument(catalog, itemKey(scene), itemSchema);
      if (!item) notFound(`There is no item "${scene.id}" in "${scene.collection}".`);
      return c.json(apiItem(requestOrigin(c), item), 200, GEOJSON);
    });
}
