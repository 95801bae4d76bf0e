import { loadClassMap } from '#core/config/landcover.ts';
import { UsageError } from '#core/errors.ts';
import { fingerprint } from '#core/fingerprint.ts';
import { Sources } from '#core/storage/sources.ts';
import type { Storage } from '#core/storage/storage.ts';
import { ProductFiles } from '#core/tiles/product-files.ts';
import { cellsOf } from '#stac/analysis/cells.ts';
import { layerOf } from '#stac/catalog/layers.ts';
import type { CatalogIndex } from '#stac/index/catalog-index.ts';
import { intervalOf } from '#stac/index/filter.ts';
import type { ClassMap } from '#stac/zones/report.ts';

/** Of each cell, so that one's clouds are filled from the others. */
const LATEST_MAPS = 4;

/** `name` is a file, or a class product of the catalog, whose latest maps up to the day `to` are taken. */
export async function openClassMap(
  name: string,
  to: string | undefined,
  catalog: Storage,
  index: CatalogIndex,
): Promise<ClassMap> {
  if (/[./\\]/.test(name)) {
    const { href, classes } = loadClassMap(name);
    return { files: [await new ProductFiles(new Sources()).open(href)], classes };
  }
  const entries = await index.select({
    product: name,
    datetime: to ? intervalOf({ from: '1970-01-01', to }) : undefined,
  });
  const latest = new Set(cellsOf(entries.toReversed()).flatMap(({ scenes }) => scenes.slice(-LATEST_MAPS)));
  const items = await Promise.all(entries.filter((entry) => latest.has(entry)).map((entry) => index.itemOf(entry)));
  const layers = items.flatMap((item) => layerOf(item, name) ?? []);
  const classes = layers[0]?.definition.classes;
  if (!classes)
    throw new UsageError(`--classes: the catalog has no class map "${name}". Make one with: verdigrid classify`);
  // An older map with other classes would give its values the wrong names.
  const alike = layers.filter(({ definition }) => fingerprint(definition.classes) === fingerprint(classes));
  const files = new ProductFiles(catalog);
  return { files: await Promise.all(alike.map(({ key }) => files.open(key))), classes };
}
