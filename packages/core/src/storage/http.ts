import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { withRetries } from '../async.ts';
import { InvalidInputError, UnavailableError } from '../errors.ts';
import {
  emptyFileResult,
  explainConnection,
  explainStatus,
  rangeHeader,
  readAnswer,
  stallTimeoutMs,
} from './response.ts';
import type { ReadOptions, ReadResult } from './storage.ts';

const MAX_REDIRECTS = 5;

export interface HttpOptions extends ReadOptions {
  /** Sent as JSON, by POST. */
  json?: unknown;
  /** Not sent on after a redirect to another origin. */
  headers?: Readonly<Record<string, string>> | undefined;
  /** How long to wait after a 429 that does not say. */
  throttledMs?: number;
  /** Called for the first address and for each redirect. Throws to refuse it. */
  checkUrl?: (url: URL) => void;
}

/** An address without its password and query, which may hold a token. */
export function withoutSecrets(href: string): string {
  if (!/^https?:\/\//i.test(href) || !URL.canParse(href)) return href;
  const { origin, pathname } = new URL(href);
  return origin + pathname;
}

async function send(url: URL, { range, json, headers: extra }: HttpOptions): Promise<IncomingMessage> {
  const { request } = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  const headers: OutgoingHttpHeaders = { ...extra, 'user-agent': 'verdigrid' };
  if (range) headers.range = rangeHeader(range);
  if (json) headers['content-type'] = 'application/json';

  return new Promise((resolve, reject) => {
    // A search has work to do before it answers. A range has none.
    const timeout = stallTimeoutMs() * (range ? 1 : 3);
    let response: IncomingMessage | undefined;
    const outgoing = request(url, { method: json ? 'POST' : 'GET', headers, timeout }, (incoming) => {
      response = incoming;
      resolve(incoming);
    });
    outgoing.on('timeout', () => (response ?? outgoing).destroy(new Error(`it stalled for ${timeout / 1000} s`)));
    outgoing.on('error', reject).end(json ? JSON.stringify(json) : undefined);
  });
}

function followRedirect(from: URL, location: string): URL {
  const to = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (to && (to.protocol === 'https:' || to.protocol === from.protocol)) return to;
  throw new InvalidInputError(`${withoutSecrets(from.href)} redirects to an address that is not HTTPS.`);
}

async function readOnce(href: string, options: HttpOptions): Promise<ReadResult> {
  const location = withoutSecrets(href);
  let url = new URL(href);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    options.checkUrl?.(url);
    const isSameOrigin = url.origin === new URL(href).origin;
    const response = await send(url, isSameOrigin ? options : { ...options, headers: undefined }).catch((error) => {
      throw explainConnection(location, error);
    });
    const { statusCode = 0, headers } = response;
    if (statusCode === 200 || statusCode === 206) {
      const contentLength = headers['content-length'] === undefined ? undefined : Number(headers['content-length']);
      // With nothing better, a change of size still shows that the file was replaced.
      const version = headers.etag ?? headers['last-modified'] ?? headers['content-range']?.split('/')[1];
      return readAnswer(
        location,
        { body: response, contentLength, contentRange: headers['content-range'], version },
        options,
      );
    }

    response.destroy();
    const empty = emptyFileResult(statusCode, options);
    if (empty) return empty;
    if (statusCode < 300 || statusCode >= 400 || !headers.location) {
      const error = explainStatus(location, statusCode);
      if (error instanceof UnavailableError)
        error.retryAfterMs = Number(headers['retry-after']) * 1000 || (statusCode === 429 && options.throttledMs) || 0;
      throw error;
    }
    url = followRedirect(url, headers.location);
  }
  throw new InvalidInputError(`${location} redirects more than ${MAX_REDIRECTS} times. Check the address.`);
}

export function readHttp(href: string, options: HttpOptions = {}): Promise<ReadResult> {
  return withRetries(() => readOnce(href, options));
}
