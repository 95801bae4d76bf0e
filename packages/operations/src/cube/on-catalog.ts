import { loadSettings, type SettingsOptions } from '../config/load-settings.ts';
import { collectResults } from '../context.ts';
import type { Context } from '../operation.ts';
import type { SceneResult } from '../results.ts';
import { type DataCube, openDataCube } from './data-cube.ts';

interface CatalogOptions extends Omit<SettingsOptions, 'products'> {
  catalog: string;
  threads?: number | undefined;
  force?: boolean | undefined;
}

/** As `collectResults`, for work on what a catalog has already. */
export async function collectFromCube(
  context: Context,
  { catalog, config, aoi, bbox, threads, force }: CatalogOptions,
  work: (cube: DataCube) => AsyncIterable<SceneResult>,
): Promise<SceneResult[]> {
  const { settings, sources } = await loadSettings({ config, aoi, bbox }, context.notice);
  await context.openCatalog(catalog);
  return collectResults(context, { out: catalog, sources, threads, force }, async function* (pipeline) {
    yield* work(await openDataCube(pipeline, settings));
  });
}
