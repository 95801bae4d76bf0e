// Providers whose files need a token.

import * as z from 'zod';
import { decodeJson } from '../input/text.ts';
import { validate } from '../input/validate.ts';
import { readHttp } from './http.ts';

const PLANETARY_COMPUTER_HOST = /^(sentinel2l2a\d+|[a-z\d]+euwest)\.blob\.core\.windows\.net$/;
const PLANETARY_COMPUTER_TOKENS = 'https://planetarycomputer.microsoft.com/api/sas/v1/token';
const EARTHDATA_HOST = /\.earthdatacloud\.nasa\.gov$/;
/** A token must outlast the requests that are made with it. */
const SPARE_MS = 5 * 60_000;

const tokenSchema = z.object({ token: z.string(), 'msft:expiry': z.string() });
const tokens = new Map<string, Promise<z.infer<typeof tokenSchema>>>();

function isFresh(expiry: string | null): boolean {
  return Date.parse(expiry ?? '') > Date.now() + SPARE_MS;
}

/** The variables are those of Microsoft's own SDK. */
async function fetchToken(container: string): Promise<z.infer<typeof tokenSchema>> {
  const { PC_SDK_SAS_URL: endpoint = PLANETARY_COMPUTER_TOKENS, PC_SDK_SUBSCRIPTION_KEY: key } = process.env;
  const href = `${endpoint}/${container}`;
  const { bytes } = await readHttp(href, { headers: key ? { 'Ocp-Apim-Subscription-Key': key } : {} });
  return validate(tokenSchema, decodeJson(bytes, href), href);
}

async function tokenFor(container: string): Promise<string> {
  const cached = tokens.get(container);
  const known = await cached?.catch(() => undefined);
  if (known && isFresh(known['msft:expiry'])) return known.token;
  // A scene's bands all ask at once, and only the first should fetch.
  const newer = tokens.get(container);
  const fetching = newer && newer !== cached ? newer : fetchToken(container);
  tokens.set(container, fetching);
  return (await fetching).token;
}

/** The address and headers with which to read `url`. Tokens are added here, so none is ever stored or shown. */
export async function authorise(url: URL): Promise<{ href: string; headers?: Record<string, string> }> {
  const { EARTHDATA_TOKEN: bearer } = process.env;
  if (bearer && url.protocol === 'https:' && EARTHDATA_HOST.test(url.hostname)) {
    return { href: url.href, headers: { authorization: `Bearer ${bearer}` } };
  }
  const account = PLANETARY_COMPUTER_HOST.exec(url.hostname)?.[1];
  if (!account || isFresh(url.searchParams.get('se'))) return { href: url.href };
  return { href: `${url.origin}${url.pathname}?${await tokenFor(`${account}/${url.pathname.split('/')[1]}`)}` };
}
