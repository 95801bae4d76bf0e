import { join } from 'node:path';
import { VerdigridError } from '@verdigrid/core/errors';
import { monitorSchema } from '@verdigrid/operations/config/monitor';
import { openDataCube } from '@verdigrid/operations/cube/data-cube';
import { withPipeline } from '@verdigrid/operations/scenes/local-pipeline';
import { keepUp } from '../analysis/monitor.ts';
import { loadSettings } from '../load-settings.ts';
import { reportRun, reportScene } from '../report.ts';
import { run } from '../run.ts';
import { log, showProgress } from '../terminal.ts';
import { writeDroughtWatch } from './drought.ts';
import { writeDemoScenes } from './scenes.ts';

async function watchForDrought(out: string, config: string): Promise<void> {
  const { settings, sources, config: parsed } = await loadSettings({ config });
  const monitor = parsed.monitor ?? monitorSchema.parse({});
  await withPipeline({ out, sources }, async (pipeline) => {
    const cube = await openDataCube(pipeline, settings);
    for await (const { error } of keepUp(cube, monitor, async ({ text }) => log(`Alert: ${text}`)))
      if (error) throw new VerdigridError(error);
  });
}

export async function makeDemo(out: string, json: boolean): Promise<void> {
  log('Generating four summers of synthetic Sentinel-2 and Landsat scenes of farmland...');
  const folder = join(out, 'scenes');
  const inputs = await writeDemoScenes(folder);
  const results = await run({ inputs, out, onProgress: showProgress, onResult: (result) => reportScene(result, json) });
  reportRun(results, out);
  log('\nHolding the last summer against the others, district by district...');
  await watchForDrought(out, await writeDroughtWatch(folder));
  log(`\nThe COGs, to open in QGIS, are under ${join(out, 'collections')}.`);
  log('On the map, the drought is the product vci.');
  log(`To see them on a map: npx verdigrid serve ${out}`);
}
