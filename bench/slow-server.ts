import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';

export interface SlowServer {
  origin: string;
  /** Of rasters only. */
  traffic: { requests: number; bytes: number };
  close(): void;
}

/** Serves a scene on loopback, each answer after a delay. From memory, so that it takes little of the CPU that it shares. */
export async function serveSlowly(folder: string, delayMs: number): Promise<SlowServer> {
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]));
  const traffic = { requests: 0, bytes: 0 };
  const server = createServer(({ url = '', headers }, response) => {
    const content = files.get(url) ?? Buffer.alloc(0);
    const [, first = 0, last = Infinity] = /(\d+)-(\d+)/.exec(headers.range ?? '')?.map(Number) ?? [];
    const body = content.subarray(first, last + 1);
    if (url.endsWith('.tif'))
      Object.assign(traffic, { requests: traffic.requests + 1, bytes: traffic.bytes + body.length });
    const range = {
      'content-range': `bytes ${first}-${first + body.length - 1}/${content.length}`,
      'content-length': body.length,
    };
    setTimeout(() => response.writeHead(headers.range ? 206 : 200, range).end(body), delayMs);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    traffic,
    close: () => server.close().closeAllConnections(),
  };
}
