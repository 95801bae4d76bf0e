import { counted } from '@verdigrid/core/plural';
import type { Status } from '@verdigrid/service/results';
import { print, table } from '../terminal.ts';

const FAILURES_SHOWN = 20;

export function showStatus({ done, collections, queue, failures, rules = [] }: Status): void {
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
  for (const { rule, open, reasons } of rules)
    print([`\nrule  ${rule}  ${counted(open, 'open alert')}`, ...reasons].join('\n  '));
  for (const { id, state, time, error } of failures.slice(-FAILURES_SHOWN))
    print(`\n${state}  ${id}  ${time}\n  ${error}`);
  if (failures.length > FAILURES_SHOWN)
    print(`\nThese are the latest ${FAILURES_SHOWN} of ${failures.length}. Add --json to see all.`);
}
