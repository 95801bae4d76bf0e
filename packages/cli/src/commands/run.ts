import type { Command } from 'commander';
import type { RunOptions } from '../options.ts';
import { reportRun, reportScene } from '../report.ts';
import { run } from '../run.ts';
import { showProgress } from '../terminal.ts';
import { OUT, withRunOptions } from './shared-options.ts';

const EXAMPLES = `
Scale, offset and cloud masks are applied without being asked. Running again does only what is new.

Examples:
  verdigrid run scene/item.json --out catalog
  verdigrid run scenes/*/item.json --out catalog --products ndvi,lai-crop --aoi fields.geojson
  verdigrid run https://example.org/item.json --out s3://bucket/catalog --bbox 30.2,50.2,30.8,50.6

Exit code: 0 on success, 1 if any scene failed, 2 for a wrong call.`;

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('make the products of scenes, and publish them as COGs in a STAC catalog')
    .argument('<input...>', 'STAC items, files of items, static catalogs or Landsat folders: paths, https or s3 URLs')
    .requiredOption(...OUT);
  withRunOptions(command)
    .option('--force', 'compute again even what is up to date')
    .option('--json', 'print one line of JSON for each scene')
    .addHelpText('after', EXAMPLES)
    .action(async (inputs: string[], { json = false, ...options }: Omit<RunOptions, 'inputs'> & { json?: boolean }) => {
      const results = await run({
        ...options,
        inputs,
        onProgress: showProgress,
        onResult: (result) => reportScene(result, json),
      });
      reportRun(results, options.out);
    });
}
