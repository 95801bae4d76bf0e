import { join } from 'node:path';
import { monitorSchema } from '#core/config/monitor.ts';
import { VerdigridError } from '#core/errors.ts';
import { openWorkbench } from '#stac/analysis/workbench.ts';
import { withPipeline } from '#stac/jobs/local-pipeline.ts';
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
    const bench = await openWorkbench(pipeline, settings);
    for await (const { error } of keepUp(bench, monitor, async ({ text }) => log(`Alert: ${text}`)))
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
