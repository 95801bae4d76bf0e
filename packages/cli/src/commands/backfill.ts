import { asUsage, UsageError } from '@verdigrid/core/errors';
import { toUtc } from '@verdigrid/core/input/timestamp';
import { validate } from '@verdigrid/core/input/validate';
import type { Sources } from '@verdigrid/core/storage/sources';
import { sourceSchema } from '@verdigrid/operations/config/sources';
import { type Backfill, backfillPages } from '@verdigrid/service/backfill/pages';
import { sourceSearches } from '@verdigrid/service/wanted';
import { openCatalog } from '@verdigrid/stac/catalog/open';
import type { Entry } from '@verdigrid/stac/read/delivery';
import { readDeliveries } from '@verdigrid/stac/read/inputs';
import type { Command } from 'commander';
import * as z from 'zod';
import { showDryRun } from '../dry-run.ts';
import { loadSettings } from '../load-settings.ts';
import type { SettingsOptions } from '../options.ts';
import { runAndReport } from '../run-and-report.ts';
import { findOwningService } from '../service.ts';
import { count, log, print, printJson } from '../terminal.ts';
import { commaList } from './parse-flags.ts';
import { OUT, withRunOptions } from './shared-options.ts';

interface BackfillOptions extends SettingsOptions {
  from: string;
  to: string;
  out?: string;
  queue?: boolean;
  dryRun?: boolean;
  api?: string;
  collections?: string[];
  threads?: number;
  json?: boolean;
}

type Prepared = Omit<Backfill, 'purpose'> & { sources: Sources; memoryMb: number };

const EXAMPLES = `
The config's sources are searched, unless --api names another. If it is interrupted, run it again.

Examples:
  verdigrid backfill --config verdigrid.json --from 2024-04-01 --to 2024-09-30 --dry-run
  verdigrid backfill --config verdigrid.json --from 2024-04-01 --to 2024-09-30 --out s3://bucket --queue
  verdigrid backfill --aoi fields.geojson --from 2024-06-01 --to 2024-06-30 --out catalog`;

const day = z.string().refine(toUtc, 'expected a date such as 2024-05-17');
const periodSchema = z
  .object({ from: day, to: day })
  .transform(({ from, to }) => ({
    from: toUtc(from) ?? '',
    to: toUtc(to.length === 10 ? `${to}T23:59:59.999Z` : to) ?? '',
  }))
  .refine(({ from, to }) => from <= to, '--from is after --to. Exchange them.');

async function prepare(options: BackfillOptions): Promise<Prepared> {
  const { settings, config, sources } = await loadSettings(options);
  if (!settings.area) throw new UsageError('A backfill needs an area. Give --aoi or --bbox, or a config with "area".');
  const { from, to } = await asUsage(() => validate(periodSchema, options, ''));
  const { api, collections } = options;
  if (collections && !api) throw new UsageError('--collections goes with --api.');
  const searched = api ? [await asUsage(() => validate(sourceSchema, { api, collections }, ''))] : config.sources;
  const searches = sourceSearches(searched, settings, from, to);
  if (searches.length === 0)
    throw new UsageError('No source in the config has an "api". Add one, or give --api and --collections.');
  return {
    searches,
    settings,
    sources,
    memoryMb: config.service.memoryMb,
    onResume: () => log('Going on from where this backfill was interrupted.'),
  };
}

async function queueScenes(prepared: Prepared, out: string, asJson: boolean): Promise<void> {
  const catalog = await asUsage(() => openCatalog(out));
  const service = await findOwningService(out);
  if (!service)
    throw new UsageError(`${out} has no service. Give the s3://bucket that deploying printed, or leave --queue out.`);
  let queued = 0;
  for await (const found of backfillPages(prepared.sources, catalog, { ...prepared, purpose: 'queue' })) {
    await service.scenes.send(found.map(({ delivery }) => delivery));
    queued += found.length;
    if (found.length > 0) log(`${count(queued, 'scene')} so far`);
  }
  if (asJson) printJson({ queued });
  else print(`Queued ${count(queued, 'scene')}. Follow them with: verdigrid status ${out}`);
}

async function* backfillEntries(prepared: Prepared, out: string): AsyncGenerator<Entry> {
  for await (const found of backfillPages(prepared.sources, await openCatalog(out), { ...prepared, purpose: 'run' })) {
    yield* readDeliveries(
      prepared.sources,
      found.map(({ delivery }) => delivery),
    );
  }
}

async function backfill(options: BackfillOptions): Promise<void> {
  const { out, threads, json = false } = options;
  const prepared = await prepare(options);
  if (options.dryRun)
    return showDryRun(prepared, out === undefined ? undefined : await asUsage(() => openCatalog(out)), json);
  if (out === undefined) throw new UsageError('Give --out, or --dry-run to count the scenes.');
  if (options.queue) return queueScenes(prepared, out, json);
  return runAndReport(
    backfillEntries(prepared, out),
    { out, settings: prepared.settings, sources: prepared.sources, threads },
    json,
  );
}

export function addBackfillCommand(program: Command): void {
  const command = program
    .command('backfill')
    .description('find past scenes in a STAC API, and run them here or queue them for the service')
    .requiredOption('--from <date>', 'the first day')
    .requiredOption('--to <date>', 'the last day')
    .option(...OUT)
    .option('--queue', 'hand the scenes to the service that owns the catalog')
    .option('--dry-run', 'only count the scenes, and estimate their cost in the service')
    .option('--api <url>', 'the root of a STAC API')
    .option('--collections <a,b>', 'its collections to search', commaList);
  withRunOptions(command).option('--json', 'print JSON').addHelpText('after', EXAMPLES).action(backfill);
}
