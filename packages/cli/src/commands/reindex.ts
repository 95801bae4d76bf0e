import type { Command } from 'commander';
import { asUsage } from '#core/errors.ts';
import { rebuildIndex } from '#stac/index/update.ts';
import { openExistingCatalog } from '#stac/jobs/open-catalog.ts';
import { count, print } from '../terminal.ts';

export function addReindexCommand(program: Command): void {
  program
    .command('reindex')
    .description("rebuild a catalog's search index from its items")
    .argument('<catalog>', 'a folder or s3://bucket/prefix')
    .action(async (location: string) => {
      const catalog = await asUsage(() => openExistingCatalog(location));
      print(`Indexed ${count(await rebuildIndex(catalog), 'item')}.`);
    });
}
