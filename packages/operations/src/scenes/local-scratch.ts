import { randomUUID } from 'node:crypto';
import { readdir, rm, rmdir, stat } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { DAY_MS } from '@verdigrid/core/days';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { errorCode } from '@verdigrid/core/storage/files';
import { isLocal } from '@verdigrid/core/storage/href';
import { SCRATCH } from '@verdigrid/stac/catalog/layout';

/** Another machine's run cannot be asked whether it lives. */
const ABANDONED_AFTER_MS = DAY_MS;
const HOST = fingerprint(hostname());

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/** One run's own folder. For a local catalog it is on the same disk, so that finished files can be renamed into place. */
export function scratchFolderFor(catalog: string): string {
  const parent = isLocal(catalog)
    ? resolve(catalog, SCRATCH)
    : join(tmpdir(), `verdigrid-${process.getuid?.() ?? 'scratch'}`);
  return join(parent, `${HOST}_${process.pid}_${randomUUID()}`);
}

/** Removes what killed runs left beside `folder`. */
export async function clearAbandonedScratch(folder: string): Promise<void> {
  for (const name of await readdir(dirname(folder)).catch(() => [])) {
    const [host, pid] = name.split('_');
    const path = join(dirname(folder), name);
    const age = await stat(path).then(
      ({ mtimeMs }) => Date.now() - mtimeMs,
      () => 0,
    );
    if (host === HOST ? !isRunning(Number(pid)) : age > ABANDONED_AFTER_MS)
      await rm(path, { recursive: true, force: true });
  }
}

export async function removeScratch(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true });
  await rmdir(dirname(folder)).catch(() => {});
}
