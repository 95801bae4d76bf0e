import { asUsage } from '@verdigrid/core/errors';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { rebuildIndex } from '@verdigrid/stac/index/update';
import type { Command } from 'commander';
import { count, print } from '../terminal.ts';
import { CATALOG } from './shared-options.ts';

export function addReindexCommand(program: Command): void {
  program
    .command('reindex')
    .description("rebuild a catalog's search index from its items")
    .argument(...CATALOG)
    .action(async (location: string) => {
      const catalog = await asUsage(() => openExistingCatalog(location));
      print(`Indexed ${count(await rebuildIndex(catalog), 'item')}.`);
    });
}
