import type { Command } from 'commander';
import type { ServeOptions } from '../serve.ts';
import { log, print } from '../terminal.ts';
import { toNumber } from './parse-flags.ts';
import { CATALOG } from './shared-options.ts';

export async function serveAndTell(catalog: string, options: ServeOptions): Promise<void> {
  // Loaded only now, so that the other commands start no slower for it.
  const { serve } = await import('../serve.ts');
  const address = await serve(catalog, options);
  print(address);
  log(`Open that for the dashboard. The STAC API is at ${address}stac. Ctrl-C stops it.`);
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description("serve a catalog's dashboard, STAC API and map tiles on this machine")
    .argument(...CATALOG)
    .option('--port <n>', 'on 127.0.0.1 (default: 8080, or a free one)', toNumber)
    .option('--config <file>', 'a config that names a basemap')
    .action(serveAndTell);
}
