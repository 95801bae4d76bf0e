import { dirname, join, relative } from 'node:path';
import type { Command } from 'commander';
import { writeDemoScenes } from '../demo/scenes.ts';
import { reportRun, reportScene } from '../report.ts';
import { run } from '../run.ts';
import { log, showProgress } from '../terminal.ts';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('generate a small synthetic landscape and run the real pipeline on it')
    .option('--out <folder>', 'where to put the catalog, with the scenes in its folder "scenes"', 'verdigrid-demo')
    .option('--json', 'print one line of JSON for each scene')
    .action(async ({ out, json = false }: { out: string; json?: boolean }) => {
      log('Generating synthetic Sentinel-2 and Landsat scenes of farmland...');
      const inputs = await writeDemoScenes(join(out, 'scenes'));
      const results = await run({
        inputs,
        out,
        onProgress: showProgress,
        onResult: (result) => reportScene(result, json),
      });
      reportRun(results, out);
      log('Each of these folders has a PNG to look at, and a COG for each product to open in QGIS:');
      for (const { item } of results) if (item) log(`  ${join(out, relative(out, dirname(item)))}`);
    });
}
