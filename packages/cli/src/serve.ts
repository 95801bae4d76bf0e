import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { getRequestListener } from '@hono/node-server';
import { asUsage, describeError, errorMessage, UsageError } from '@verdigrid/core/errors';
import { errorCode } from '@verdigrid/core/storage/files';
import { listAll } from '@verdigrid/core/storage/storage';
import { loadConfig } from '@verdigrid/operations/config/load';
import { createApp } from '@verdigrid/server/app';
import { INDEX, ROOT_KEY } from '@verdigrid/stac/catalog/layout';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { log } from './terminal.ts';

const USUAL_PORT = 8080;
const MAX_AGE_MS = 2000;
/** The build puts it among the Lambda bundles, so that the package holds it once. */
const DASHBOARD = fileURLToPath(new URL('./functions/dashboard', import.meta.url));

export interface ServeOptions {
  port?: number;
  config?: string;
}

/** Serves on loopback until the process ends, and gives the address. */
export async function serve(location: string, { port, config }: ServeOptions): Promise<string> {
  if (port !== undefined && !(Number.isInteger(port) && port >= 0 && port < 2 ** 16))
    throw new UsageError('port: expected a whole number from 0 to 65535.');
  const { basemap } = (await asUsage(() => loadConfig(config ?? {}))).config;
  const catalog = await asUsage(() => openExistingCatalog(location));
  if ((await catalog.stat(ROOT_KEY)) && (await listAll(catalog, INDEX)).length === 0)
    log(`warning: ${location} has no index, so it will look empty. Run: verdigrid reindex ${location}`);

  const onError = (error: Error): void => log(`error: ${describeError(error)}`);
  const app = createApp({ catalog, dashboardFolder: DASHBOARD, basemap, maxAgeMs: MAX_AGE_MS, onError });
  const server = createServer(getRequestListener(app.fetch));
  const listen = (chosen: number): Promise<unknown> => once(server.listen(chosen, '127.0.0.1'), 'listening');
  await listen(port ?? USUAL_PORT).catch((error: unknown) => {
    if (port === undefined && errorCode(error) === 'EADDRINUSE') return listen(0);
    throw new UsageError(`port: ${errorMessage(error)}. Choose another.`);
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}
