// A client for a provider's STAC API. Passing faults, 429 among them, are retried by the reader.
import { InvalidInputError, NotFoundError } from '@verdigrid/core/errors';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { geographicBounds } from '@verdigrid/core/geo/antimeridian';
import type { Polygon } from '@verdigrid/core/geo/polygons';
import { decodeJson } from '@verdigrid/core/input/text';
import { validate } from '@verdigrid/core/input/validate';
import { LIMITS } from '@verdigrid/core/limits';
import { withoutSecrets } from '@verdigrid/core/storage/http';
import type { Sources } from '@verdigrid/core/storage/sources';
import * as z from 'zod';
import type { Delivery } from './delivery.ts';

const PAGE_SIZE = 100;

export interface Search {
  api: string;
  collections: readonly string[];
  area: readonly Polygon[] | undefined;
  /** RFC 3339 times. Both are included. */
  from: string;
  to: string;
}

/** A POST if it has a body. */
export const pageRequestSchema = z.object({
  href: z.string(),
  body: z.looseObject({}).optional(),
  headers: z.record(z.string(), z.string()).optional(),
});
export type PageRequest = z.infer<typeof pageRequestSchema>;

export interface Page {
  deliveries: Delivery[];
  next: PageRequest | undefined;
}

const linkSchema = z.object({
  rel: z.string(),
  href: z.string(),
  method: z.string().nullish(),
  body: z.looseObject({}).nullish(),
  headers: z.record(z.string(), z.string()).optional().catch(undefined),
  merge: z.boolean().nullish(),
});
const pageSchema = z.object({ features: z.array(z.unknown()), links: z.array(linkSchema).default([]) });

/** By the area's box: servers limit the size of a geometry, and each scene gets the exact check anyway. */
function firstRequests({ api, collections, area, from, to }: Search): [post: PageRequest, get: PageRequest] {
  const url = new URL(api);
  url.pathname = url.pathname.replace(/(\/search)?\/*$/, '/search');
  const body = {
    collections,
    ...(area && { bbox: geographicBounds(area) }),
    datetime: `${from}/${to}`,
    limit: PAGE_SIZE,
  };
  const post = { href: url.href, body };
  for (const [key, value] of Object.entries(body)) url.searchParams.set(key, String(value));
  return [post, { href: url.href }];
}

function nextRequest(previous: PageRequest, link: z.infer<typeof linkSchema>): PageRequest {
  const href = URL.canParse(link.href, previous.href) ? new URL(link.href, previous.href).href : '';
  if (!/^https?:/.test(href))
    throw new InvalidInputError(`${withoutSecrets(previous.href)}: links: its next link is not a web address.`);
  const isPost = link.method?.toUpperCase() === 'POST';
  const body = link.merge || !link.body ? { ...previous.body, ...link.body } : link.body;
  return {
    href,
    body: isPost ? body : undefined,
    headers: link.merge ? { ...previous.headers, ...link.headers } : link.headers,
  };
}

async function readPage(sources: Sources, request: PageRequest): Promise<Page> {
  const { href, body, headers } = request;
  const { bytes } = await sources.read(href, { json: body, headers, limit: LIMITS.collectionBytes });
  const name = withoutSecrets(href);
  const { features, links } = validate(pageSchema, decodeJson(bytes, name), name);
  const next = links.find(({ rel }) => rel === 'next');
  return { deliveries: features.map((item) => ({ href: name, item })), next: next && nextRequest(request, next) };
}

/** The first of these that the server accepts. */
async function readFirstPage(sources: Sources, [request, ...others]: [PageRequest, ...PageRequest[]]): Promise<Page> {
  try {
    return await readPage(sources, request);
  } catch (error) {
    const [other, ...rest] = others;
    if (other && (error instanceof InvalidInputError || error instanceof NotFoundError))
      return readFirstPage(sources, [other, ...rest]);
    throw error;
  }
}

/** `resumeAt` is an earlier page's `next`. If the server has forgotten it, the search starts again. */
export async function* searchPages(sources: Sources, search: Search, resumeAt?: PageRequest): AsyncGenerator<Page> {
  const first = firstRequests(search);
  let page = await readFirstPage(sources, resumeAt ? [resumeAt, ...first] : first);
  const asked = new Set<string>();
  yield page;
  while (page.next) {
    const request = fingerprint(page.next);
    if (asked.has(request))
      throw new InvalidInputError(`${withoutSecrets(search.api)}: links: its next links go round in a circle.`);
    asked.add(request);
    page = await readPage(sources, page.next);
    yield page;
  }
}
