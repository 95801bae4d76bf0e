import { asUsage } from '@verdigrid/core/errors';
import type { ServiceQueues } from '@verdigrid/service/find-service';
import { type Failure, listFailures } from '@verdigrid/stac/catalog/failures';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { readDeliveries } from '@verdigrid/stac/read/inputs';
import type { Command } from 'commander';
import { loadSettings } from '../load-settings.ts';
import type { SettingsOptions } from '../options.ts';
import { runAndReport } from '../run-and-report.ts';
import { findOwningService } from '../service.ts';
import { count, log, print, printJson } from '../terminal.ts';
import { commaList } from './parse-flags.ts';
import { withRunOptions } from './shared-options.ts';

interface RetryOptions extends SettingsOptions {
  id?: string[];
  invalid?: boolean;
  discard?: boolean;
  threads?: number;
  json?: boolean;
}

function isChosen({ id, state }: Failure, options: RetryOptions): boolean {
  if (options.id) return options.id.includes(id);
  return state === 'failed' || (state === 'invalid' && Boolean(options.invalid));
}

/** A scene may be both in a record and among the dead letters. Sent twice, it is still published once. */
async function requeue(
  service: ServiceQueues,
  failures: readonly Failure[],
  { id, json }: RetryOptions,
): Promise<void> {
  const deadLetters = id ? 0 : (await service.deadLetters.state()).waiting;
  await service.scenes.send(failures.map(({ delivery }) => delivery));
  if (deadLetters > 0) await service.deadLetters.moveAllTo(service.scenes);
  if (json) printJson({ queued: failures.length, deadLetters });
  else print(`Queued ${count(failures.length, 'scene')} again, and moved ${count(deadLetters, 'dead letter')} back.`);
}

async function retry(location: string, options: RetryOptions): Promise<void> {
  const { settings, sources } = await loadSettings(options);
  const catalog = await asUsage(() => openExistingCatalog(location));
  const all = await listFailures(catalog);
  const chosen = all.filter((failure) => isChosen(failure, options));
  const passedOver = all.filter((failure) => failure.state === 'invalid' && !chosen.includes(failure));
  if (passedOver.length > 0 && !options.id)
    log(`Leaving ${count(passedOver.length, 'invalid scene')}. Add --invalid once the cause is mended.`);

  if (options.discard) {
    await catalog.delete(chosen.map(({ key }) => key));
    return options.json
      ? printJson({ discarded: chosen.length })
      : print(`Discarded ${count(chosen.length, 'record')}.`);
  }
  const service = await findOwningService(location);
  if (service) return requeue(service, chosen, options);
  const entries = readDeliveries(
    sources,
    chosen.map(({ delivery }) => delivery),
  );
  await runAndReport(entries, { out: location, settings, sources, threads: options.threads }, options.json ?? false);
}

export function addRetryCommand(program: Command): void {
  const command = program
    .command('retry')
    .description("send failed scenes to the catalog's service again, or run them here if it has none")
    .argument('<catalog>', "a folder, or the service's s3://bucket")
    .option('--invalid', 'also those that were refused as invalid')
    .option('--id <a,b>', 'only these scenes', commaList)
    .option('--discard', 'delete their failure records instead')
    .option('--json', 'print JSON')
    .optionsGroup("To run here, give the backfill's own options:");
  withRunOptions(command).action(retry);
}
