import { FolderStorage } from '@verdigrid/core/storage/folder';
import { monitor } from '../../packages/cli/src/library.ts';
import { listRules, readAlerts } from '../../packages/operations/src/monitor/alert-store.ts';

/** So that the scenes of past years are recent. */
export const ANY_AGE = { withinDays: 50_000 };

/** Runs the monitor, and gives the alerts that it sent, and what it said. */
export async function runMonitor(catalog, config) {
  const [sent, said] = [[], []];
  await monitor({
    catalog,
    config,
    threads: 1,
    onAlert: (alert) => sent.push(alert),
    onNotice: (text) => said.push(text),
  });
  return { sent, said };
}

export async function storedAlerts(folder) {
  const catalog = new FolderStorage(folder);
  return (await Promise.all((await listRules(catalog)).map((rule) => readAlerts(catalog, rule)))).flat();
}
