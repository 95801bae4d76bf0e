import { resolve } from 'node:path';
import { UsageError } from '#core/errors.ts';
import { type SurveyOptions, surveyIdOf, surveyScene } from '#core/lidar/scene.ts';
import { resolveHref } from '#core/storage/href.ts';
import { failedResult } from '#stac/jobs/job.ts';
import { loadSettings } from '../load-settings.ts';
import { reportWork, type WorkOptions } from '../report-work.ts';

export interface LidarOptions extends WorkOptions, SurveyOptions {
  products?: string[];
  config?: string;
}

export async function lidar(files: string[], options: LidarOptions): Promise<void> {
  const { settings, sources, config } = await loadSettings({ config: options.config, products: options.products });
  const hrefs = [...new Set(files.map((file) => resolveHref(file, resolve('input'))))];
  const ids = hrefs.map(surveyIdOf);
  const twin = ids.find((id, index) => ids.indexOf(id) !== index);
  if (twin) throw new UsageError(`Two files are named ${twin}, and would be one item. Rename one.`);
  // The config's own list of products is for scenes. Its formulas and models count wherever they can be made.
  const own = settings.definitions.filter(({ id }) => Object.hasOwn({ ...config.formulas, ...config.models }, id));
  const chosen = options.products ? settings : { ...settings, named: false, wanted: own };

  await reportWork({ ...options, sources }, 'file', async function* (pipeline) {
    for (const href of hrefs) {
      yield await surveyScene(sources, href, pipeline.temporary, options)
        .then((scene) => pipeline.run(scene, chosen))
        .catch((error) => failedResult(surveyIdOf(href), error));
    }
  });
}
