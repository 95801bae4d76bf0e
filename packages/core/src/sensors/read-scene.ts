// A scene whose files of several bands are read by their own band descriptions.
import { groupBy } from '../arrays.ts';
import { isUnreadable } from '../errors.ts';
import type { Settings } from '../settings.ts';
import { hrefFileName } from '../storage/href.ts';
import type { Reader } from '../storage/storage.ts';
import { openRaster } from '../tiff/raster.ts';
import type { Band, Scene } from './scene.ts';
import type { SourceAsset, SourceItem } from './source-item.ts';
import { chooseSensor, toScene } from './to-scene.ts';

const MOST_FILES_OPENED = 16;

type Bands = ReadonlyMap<string, Band>;

/** None, if each band has a file to itself, as with most providers. `stated` are the bands that the item alone gives. */
function assetsToOpen({ assets }: SourceItem, stated: Bands): SourceAsset[] {
  const used = groupBy([...stated.values()], ({ href }) => href);
  const isStack = ({ href, bands }: SourceAsset): boolean =>
    used.has(href) && (bands.length > 1 || (used.get(href) ?? []).length > 1);
  const stacks = assets.filter(isStack);
  if (stacks.length === 0 && [...stated.values()].some(({ kind }) => kind !== 'quality')) return [];
  return [...stacks, ...assets.filter(({ href }) => !used.has(href))].slice(0, MOST_FILES_OPENED);
}

function describeChoices(stated: Bands, scene: Scene, descriptions: ReadonlyMap<string, string[]>): string[] {
  const described = [...scene.bands].filter(([, { href }]) => descriptions.get(href)?.some(Boolean));
  return [...groupBy(described, ([, { href }]) => href)].flatMap(([href, bands]) => {
    if (bands.every(([name, { index }]) => stated.get(name)?.href === href && stated.get(name)?.index === index))
      return [];
    const order = bands.sort(([, a], [, b]) => a.index - b.index).map(([name, { index }]) => `${index + 1} ${name}`);
    return `Bands of ${hrefFileName(href)}: the file's own descriptions decide, and give ${order.join(', ')}.`;
  });
}

/** It reads a header only where a file may hold several bands. */
export async function readScene(reader: Reader, item: SourceItem, settings: Settings): Promise<Scene> {
  const { bands: stated } = chooseSensor(item, settings).read(item);
  const descriptions = new Map<string, string[]>();
  const faults: unknown[] = [];
  const files = new Map(assetsToOpen(item, stated).map(({ href, statedGrid }) => [href, statedGrid]));
  const open = async ([href, grid]: [string, SourceAsset['statedGrid']]): Promise<void> => {
    try {
      const { bands } = await openRaster(reader, href, grid);
      descriptions.set(
        href,
        bands.map(({ description = '' }) => description),
      );
    } catch (error) {
      // People download only some of an item's files. If this one is needed, planning will name its fault.
      if (!isUnreadable(error)) throw error;
      faults.push(error);
    }
  };
  await Promise.all([...files].map(open));
  if (files.size === 1 && faults.length > 0 && stated.size === 0) throw faults[0];
  const assets = item.assets.map((asset) => ({ ...asset, descriptions: descriptions.get(asset.href) }));
  const scene = toScene({ ...item, assets }, settings);
  return { ...scene, decisions: [...describeChoices(stated, scene, descriptions), ...scene.decisions] };
}
