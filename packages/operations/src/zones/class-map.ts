import { UsageError } from '@verdigrid/core/errors';
import { fingerprint } from '@verdigrid/core/fingerprint';
import { ProductFiles } from '@verdigrid/core/rasters/product-files';
import { Sources } from '@verdigrid/core/storage/sources';
import type { ProductReader } from '@verdigrid/stac/catalog/product-reader';
import { loadClassMap } from '../config/landcover.ts';
import { findGridTiles } from '../cube/grid-tiles.ts';
import type { ClassMap } from './measure-entries.ts';

/** Of each grid tile, so that one's clouds are filled from the others. */
const LATEST_MAPS = 4;

/** `name` is a file, or a class product of the catalog, whose latest maps up to the day `to` are taken. */
export async function openClassMap(name: string, to: string | undefined, reader: ProductReader): Promise<ClassMap> {
  if (/[./\\]/.test(name)) {
    const { href, classes } = loadClassMap(name);
    return { files: [await new ProductFiles(new Sources()).open(href)], classes };
  }
  const entries = await reader.index.select({
    product: name,
    datetime: { to },
  });
  const latest = new Set(findGridTiles(entries.toReversed()).flatMap(({ scenes }) => scenes.slice(-LATEST_MAPS)));
  const layers = await reader.describe(
    entries.filter((entry) => latest.has(entry)),
    name,
  );
  const classes = layers[0]?.definition.classes;
  if (!classes)
    throw new UsageError(`--classes: the catalog has no class map "${name}". Make one with: verdigrid classify`);
  // An older map with other classes would give its values the wrong names.
  const alike = layers.filter(({ definition }) => fingerprint(definition.classes) === fingerprint(classes));
  return { files: await Promise.all(alike.map((layer) => reader.open(layer))), classes };
}
