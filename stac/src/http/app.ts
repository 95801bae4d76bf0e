// The one HTTP app, which `verdigrid serve` and the Lambda both run.
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { cors } from 'hono/cors';
import { HTTPException } from 'hono/http-exception';
import { UsageError } from '#core/errors.ts';
import { LIMITS } from '#core/limits.ts';
import { FolderStorage } from '#core/storage/folder.ts';
import type { Storage } from '#core/storage/storage.ts';
import { COLLECTIONS, ROOT_KEY } from '../catalog/layout.ts';
import { CatalogIndex } from '../index/catalog-index.ts';
import { CatalogMaps } from '../maps/catalog-maps.ts';
import type { Overview, ProductSummary } from '../maps/types.ts';
import { ZoneHistory } from '../zones/history.ts';
import { serveFile } from './files.ts';
import { mapRoutes } from './map-routes.ts';
import { notFound } from './parameters.ts';
import { stacRoutes } from './stac-routes.ts';
import { zoneRoutes } from './zone-routes.ts';

const FAULT_CODES: Readonly<Record<number, string>> = { 400: 'BadRequest', 404: 'NotFound', 413: 'TooLarge' };

export interface AppOptions {
  catalog: Storage;
  /** The built dashboard. */
  dashboardFolder: string;
  /** XYZ tiles to show under the products. */
  basemap?: Overview['basemap'];
  /** How long a newly published scene may go unnoticed. */
  maxAgeMs: number;
  /** For faults that are not the request's. Their messages may name places in storage, so the client gets none. */
  onError(error: Error): void;
}

function contentPolicy(basemap: AppOptions['basemap']): string {
  const tileHost = basemap?.url.split('/', 3).join('/') ?? '';
  return `default-src 'self'; img-src 'self' data: ${tileHost}; base-uri 'none'; object-src 'none'`;
}

async function withZoneSets(products: ProductSummary[], zones: ZoneHistory): Promise<Overview['products']> {
  const sets = await zones.sets();
  const complete = products.map(async (product) => {
    const has = await Promise.all(sets.map((set) => zones.has(set, product.id, product.collection)));
    return { ...product, zones: sets.filter((_, index) => has[index]) };
  });
  return Promise.all(complete);
}

export function createApp({ catalog, dashboardFolder, basemap, maxAgeMs, onError }: AppOptions): Hono {
  const index = new CatalogIndex(catalog, maxAgeMs);
  const maps = new CatalogMaps(catalog, index);
  const zones = new ZoneHistory(catalog, maxAgeMs);
  const dashboard = new FolderStorage(dashboardFolder);
  const policy = contentPolicy(basemap);
  const refuseBody = (): never => {
    throw new HTTPException(413, { message: `The body is over ${LIMITS.requestBytes} bytes. Simplify its geometry.` });
  };

  return new Hono({ strict: false })
    .use(cors({ allowMethods: ['GET', 'HEAD', 'POST'], exposeHeaders: ['content-range', 'accept-ranges', 'etag'] }))
    .use(bodyLimit({ maxSize: LIMITS.requestBytes, onError: refuseBody }))
    .use(async (c, next) => {
      await next();
      c.header('x-content-type-options', 'nosniff');
      c.header('content-security-policy', policy);
      // The build puts a hash in the name of each of the dashboard's assets.
      const isForever = c.res.ok && c.req.path.startsWith('/assets/');
      if (!c.res.headers.has('cache-control')) c.header('cache-control', isForever ? 'max-age=31536000' : 'no-cache');
    })
    .route('/stac', stacRoutes(catalog, index))
    .route('/', mapRoutes(maps))
    .route('/zones', zoneRoutes(zones, maps))
    .get('/dashboard.json', async (c) =>
      c.json({ products: await withZoneSets(await maps.products(), zones), basemap } satisfies Overview),
    )
    .on('GET', [`/${ROOT_KEY}`, `/${COLLECTIONS}*`], (c) => serveFile(c, catalog, c.req.path.slice(1)))
    .get('/', (c) => serveFile(c, dashboard, 'index.html'))
    .get('/assets/*', (c) => serveFile(c, dashboard, c.req.path.slice(1)))
    .all('*', () => notFound('There is no such route. /stac/api lists them.'))
    .onError((error, c) => {
      const status = error instanceof HTTPException ? error.status : error instanceof UsageError ? 400 : 500;
      if (status < 500) return c.json({ code: FAULT_CODES[status], description: error.message }, status);
      onError(error);
      return c.json({ code: 'ServerError', description: "The catalog could not be read. See the server's log." }, 500);
    });
}
