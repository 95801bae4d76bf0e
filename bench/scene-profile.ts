// What one full scene takes: CPU time from a local run, and bytes and requests from the local cloud.

import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '@verdigrid/core/arrays';
import { HANDLERS } from '@verdigrid/functions/contract';
import type { Cloud } from '../infra/local/cloud.ts';
import type { Call } from '../infra/local/gateway.ts';
import { announce, uploadScene } from '../infra/local/provider.ts';
import { run } from '../packages/cli/src/library.ts';
import type { SceneProfile, StepProfile } from '../packages/service/src/cost-model.ts';
import { FOLDER, filesEnding } from './processes.ts';

type Stage = 'computing' | 'writing';

async function runHere(
  item: string,
): Promise<{ stages: Record<Stage, Pick<StepProfile, 'invocations' | 'cpuSeconds'>>; bytes: number }> {
  const out = join(FOLDER, 'ours');
  const stages = { computing: { invocations: 0, cpuSeconds: 0 }, writing: { invocations: 0, cpuSeconds: 0 } };
  let start = process.cpuUsage();
  rmSync(out, { recursive: true, force: true });
  await run({
    inputs: [item],
    out,
    onProgress({ stage, done, total }) {
      if (done === 0) start = process.cpuUsage();
      stages[stage] = {
        invocations: total,
        cpuSeconds: Math.round(sum(Object.values(process.cpuUsage(start))) / 1e5) / 10,
      };
    },
  });
  const bytes = sum(filesEnding(out, '.tif').map((path) => statSync(path).size));
  rmSync(out, { recursive: true });
  return { stages, bytes };
}

function bytesAsked({ headers }: Call): number {
  const [, first = 0, last = -1] = /(\d+)-(\d+)/.exec(headers.range ?? '')?.map(Number) ?? [];
  return last + 1 - first;
}

/** `calls` is the list that the cloud's gateway adds to. */
export async function profileScene(cloud: Cloud, calls: Call[], scene: string): Promise<SceneProfile> {
  const path = join(FOLDER, scene, 'item.json');
  const { stages, bytes } = await runHere(path);
  const item = { ...(await uploadScene(cloud, path)), id: scene, bbox: [30, 50, 31, 51] };
  calls.length = 0;
  await announce(cloud, item);
  await cloud.drained();

  const inS3 = calls.filter(
    ({ caller, action }) => action.startsWith('s3:') && HANDLERS.some((name) => name === caller),
  );
  const megabytes = (caller: string, size: (call: Call) => number): number =>
    Math.round(sum(inS3.filter((call) => call.caller === caller).map(size)) / 1e6);
  const traffic = (caller: string): Pick<StepProfile, 'megabytesRead' | 'megabytesWritten'> => ({
    megabytesRead: megabytes(caller, bytesAsked),
    megabytesWritten: megabytes(caller, ({ headers }) => Number(headers['content-length'] ?? 0)),
  });
  const gets = inS3.filter(({ action }) => action === 's3:GetObject').length;
  return {
    strip: { ...stages.computing, ...traffic('strip') },
    assemble: { ...stages.writing, ...traffic('assemble') },
    resultMegabytes: Math.round(bytes / 1e6),
    gets,
    puts: inS3.length - gets,
  };
}
