import { sum } from '@verdigrid/core/arrays';
import { asUsage } from '@verdigrid/core/errors';
import { listFailures } from '@verdigrid/stac/catalog/failures';
import { openExistingCatalog } from '@verdigrid/stac/catalog/open';
import { countPublished } from '@verdigrid/stac/catalog/publish';
import type { Command } from 'commander';
import { findOwningService } from '../service.ts';
import { print, printJson, table } from '../terminal.ts';

const FAILURES_SHOWN = 20;

interface Status {
  done: number;
  collections: Record<string, number>;
  /** Approximate, as SQS gives them. Absent for a catalog without a service. */
  queue?: { waiting: number; inFlight: number; deadLetters: number } | undefined;
  failures: { id: string; state: string; error: string; time: string }[];
}

async function readStatus(location: string): Promise<Status> {
  const catalog = await asUsage(() => openExistingCatalog(location));
  const [collections, failures, service] = await Promise.all([
    countPublished(catalog),
    listFailures(catalog),
    findOwningService(location),
  ]);
  const [scenes, dead] = await Promise.all([service?.scenes.state(), service?.deadLetters.state()]);
  return {
    done: sum(Object.values(collections)),
    collections,
    queue: scenes && dead && { waiting: scenes.waiting, inFlight: scenes.inFlight, deadLetters: dead.waiting },
    failures: failures.map(({ id, state, error, time }) => ({ id, state, error, time })),
  };
}

function showStatus({ done, collections, queue, failures }: Status): void {
  const inState = (state: string): string => String(failures.filter((failure) => failure.state === state).length);
  const byCollection = Object.entries(collections).map(([name, amount]) => `${amount} in ${name}`);
  const rows = [
    ['done', String(done), byCollection.join(', ')],
    ...(queue
      ? [['queued', String(queue.waiting + queue.inFlight), `${queue.inFlight} of them running or backing off`]]
      : []),
    ...(queue ? [['retrying', inState('retrying'), 'will be tried again']] : []),
    ['failed', inState('failed'), queue ? `${queue.deadLetters} in the dead-letter queue` : ''],
    ['invalid', inState('invalid'), ''],
  ];
  print(table(rows));
  for (const { id, state, time, error } of failures.slice(-FAILURES_SHOWN))
    print(`\n${state}  ${id}  ${time}\n  ${error}`);
  if (failures.length > FAILURES_SHOWN)
    print(`\nThese are the latest ${FAILURES_SHOWN} of ${failures.length}. Add --json to see all.`);
}

export function addStatusCommand(program: Command): void {
  program
    .command('status')
    .description('show what is done, queued and failed, and why')
    .argument('<catalog>', "a folder, or the service's s3://bucket")
    .option('--json', 'print JSON, with every failure')
    .action(async (catalog: string, { json }: { json?: boolean }) =>
      (json ? printJson : showStatus)(await readStatus(catalog)),
    );
}
