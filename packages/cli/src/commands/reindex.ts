import type { Command } from 'commander';
import { asUsage } from '#core/errors.ts';
import { rebuildIndex } from '#stac/index/update.ts';
import { openExistingCatalog } from '#stac/jobs/open-catalog.ts';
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
