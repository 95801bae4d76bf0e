// npm run bench:lidar. One square kilometre of synthetic forest, with ever more points.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { at } from '@verdigrid/core/arrays';
import { lasBytes } from '#test/las.ts';
import { patches, random } from '../packages/cli/src/demo/noise.ts';
import { command, FOLDER, race, THREADS, type Usage } from './processes.ts';
import { hold, printScores, record } from './scores.ts';

const ROUNDS = Number(process.argv[2] ?? 3);

function syntheticPoint(n: number): number[] {
  const [east, north] = [1000 * random(n, 0, 1), 1000 * random(n, 0, 2)];
  const height = random(n, 0, 3) < 0.25 ? 0 : 30 * random(n, 0, 4);
  return [300_000 + east, 5_600_000 + north, 80 * patches(east, north, 300, 5) + height, height > 0 ? 5 : 2];
}

mkdirSync(FOLDER, { recursive: true });
const [file, out] = [join(FOLDER, 'forest.las'), join(FOLDER, 'ours')];
const usages: Usage[] = [];
for (const millions of [5, 50]) {
  writeFileSync(file, lasBytes(millions * 1e6, syntheticPoint));
  usages.push(
    ...(await race([{ out, command: command('lidar', file, '--out', out, '--threads', String(THREADS)) }], ROUNDS)),
  );
  record(`${millions} million points`, 'verdigrid', at(usages, usages.length - 1));
}
rmSync(file);
hold('Ten times the points: times as long', at(usages, 1).wall / at(usages, 0).wall, '≤', 11);
hold('Ten times the points: times the memory', at(usages, 1).megabytes / at(usages, 0).megabytes, '≤', 1.25);
printScores(ROUNDS);
