import { resolve } from 'node:path';
import { unique } from '@verdigrid/core/arrays';
import type { Scene } from '@verdigrid/core/sensors/scene';
import { resolveHref } from '@verdigrid/core/storage/href';
import type { Storage } from '@verdigrid/core/storage/storage';
import { type SurveyOptions, surveyId, surveyScene } from '@verdigrid/methods/lidar/scene';
import { failedResult } from '@verdigrid/operations/scenes/job';
import { readItem } from '@verdigrid/stac/catalog/publish';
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
        .catch((error) => failedResult(surveyId(href), error));
    }
  });
}
