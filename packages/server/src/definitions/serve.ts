import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { getRequestListener } from '@hono/node-server';
import { asUsage, describeError, errorMessage, UsageError } from '@verdigrid/core/errors';
import { errorCode } from '@verdigrid/core/storage/files';
import { listAll } from '@verdigrid/core/storage/storage';
import { loadConfig } from '@verdigrid/operations/config/load';
import { defineOperation } from '@verdigrid/operations/operation';
import { flag } from '@verdigrid/operations/options/describe';
import { catalogArgument, configOption } from '@verdigrid/operations/options/shared';
import { wholeNumberIn } from '@verdigrid/operations/options/values';
import { INDEX, ROOT_KEY } from '@verdigrid/stac/catalog/layout';
import * as z from 'zod';
import { createApp } from '../app.ts';
import { type Serving, USUAL_PORT } from '../serving.ts';

const MAX_AGE_MS = 2000;
/** The build puts it among the Lambda bundles, so that the package holds it once. */
const DASHBOARD = fileURLToPath(new URL('./functions/dashboard', import.meta.url));

export default defineOperation({
  name: 'serve',
  summary: "serve a catalog's dashboard, STAC API and map tiles on this machine",
  options: z.strictObject({
    catalog: catalogArgument,
    port: flag(
      wholeNumberIn(0, 65_535).optional(),
      'n',
      `on 127.0.0.1 (default: ${USUAL_PORT}, or a free one if that is taken)`,
    ),
    config: configOption('its basemap'),
  }),
  async perform({ catalog: location, port, config = {} }, context): Promise<Serving> {
    const { basemap } = (await asUsage(() => loadConfig(config))).config;
    const catalog = await context.openCatalog(location);
    if ((await catalog.stat(ROOT_KEY)) && (await listAll(catalog, INDEX)).length === 0)
      context.notice(`warning: ${location} has no index, so it will look empty. Run: verdigrid reindex ${location}`);

    const onError = (error: Error): void => context.notice(`error: ${describeError(error)}`);
    const app = createApp({ catalog, dashboardFolder: DASHBOARD, basemap, maxAgeMs: MAX_AGE_MS, onError });
    // The adapter would otherwise replace the Request and Response of a program that uses the library.
    const server = createServer(getRequestListener(app.fetch, { overrideGlobalObjects: false }));
    const listen = (chosen: number): Promise<unknown> => once(server.listen(chosen, '127.0.0.1'), 'listening');
    await listen(port ?? USUAL_PORT).catch((error: unknown) => {
      if (port === undefined && errorCode(error) === 'EADDRINUSE') return listen(0);
      throw new UsageError(`port: ${errorMessage(error)}. Choose another.`);
    });
    return {
      url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
      async close() {
        server.close().closeAllConnections();
        await once(server, 'close');
      },
    };
  },
});
