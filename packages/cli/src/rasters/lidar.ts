import { resolve } from 'node:path';
import { unique } from '#core/arrays.ts';
import { type SurveyOptions, surveyIdOf, surveyScene } from '#core/lidar/scene.ts';
import type { Scene } from '#core/sensors/scene.ts';
import { resolveHref } from '#core/storage/href.ts';
import type { Storage } from '#core/storage/storage.ts';
import { readItem } from '#stac/catalog/publish.ts';
import { failedResult } from '#stac/jobs/job.ts';
import { loadSettings } from '../load-settings.ts';
import { reportWork, type WorkOptions } from '../report-work.ts';

export interface LidarOptions extends WorkOptions, SurveyOptions {
  products?: string[];
  config?: string;
}

/** Surveys of different years often share their files' names. And a day that was given once is kept. */
async function placeIn(catalog: Storage, scene: Scene): Promise<Scene> {
  const survey = scene.properties['verdigrid:survey'];
  const known = (await readItem(catalog, scene))?.properties;
  if (!known) return scene;
  if (known['verdigrid:survey'] !== survey) return placeIn(catalog, { ...scene, id: `${scene.id}_${survey}` });
  const isUndated = scene.warnings.length > 0;
  return isUndated && known.datetime !== scene.datetime ? { ...scene, datetime: known.datetime, warnings: [] } : scene;
}

export async function lidar(files: string[], options: LidarOptions): Promise<void> {
  const { settings, sources, config } = await loadSettings({ config: options.config, products: options.products });
  const hrefs = unique(files.map((file) => resolveHref(file, resolve('input'))));
  // The config's own list of products is for scenes. Its formulas and models count wherever they can be made.
  const own = settings.definitions.filter(({ id }) => Object.hasOwn({ ...config.formulas, ...config.models }, id));
  const chosen = options.products ? settings : { ...settings, named: false, wanted: own };

  await reportWork({ ...options, sources }, 'file', async function* (pipeline) {
    for (const href of hrefs) {
      yield await surveyScene(sources, href, pipeline.temporary, options)
        .then(async (scene) => pipeline.run(await placeIn(pipeline.catalog, scene), chosen))
        .catch((error) => failedResult(surveyIdOf(href), error));
    }
  });
}
