import { join } from 'node:path';
import type { Command } from 'commander';
import { writeDemoScenes } from '../demo/scenes.ts';
import { reportRun, reportScene } from '../report.ts';
import { run } from '../run.ts';
import { log, showProgress } from '../terminal.ts';
import { serveAndTell } from './serve.ts';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('generate a season over a synthetic landscape, run the real pipeline on it, and show it')
    .option('--out <folder>', 'where to put the catalog, with the scenes in its folder "scenes"', 'verdigrid-demo')
    .option('--json', 'print one line of JSON for each scene')
    .action(async ({ out, json = false }: { out: string; json?: boolean }) => {
      log('Generating a season of synthetic Sentinel-2 and Landsat scenes of farmland...');
      const inputs = await writeDemoScenes(join(out, 'scenes'));
      const results = await run({
        inputs,
        out,
        onProgress: showProgress,
        onResult: (result) => reportScene(result, json),
      });
      reportRun(results, out);
      log(`The COGs, to open in QGIS, are under ${join(out, 'collections')}.`);
      log(`To see them on a map: npx verdigrid serve ${out}`);
      if (process.stdout.isTTY && process.stdin.isTTY && !json) await serveAndTell(out, {});
    });
}
