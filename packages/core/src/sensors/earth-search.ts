// Earth Search lists each band twice: as its own COG, and as ESA's JPEG 2000 file, which it leaves untouched.
import { type BandSpec, findBands } from './find-band.ts';
import type { SourceItem } from './source-item.ts';

/** They tell whether the offset was taken out of the COGs, and say nothing of ESA's files. */
const OFFSET_FLAGS = ['earthsearch:boa_offset_applied', 'sentinel:boa_offset_applied'];

/** The item with the COGs alone, or, if it has none, without what it says of them. The two may differ by the offset. */
export function withOneCopy(item: SourceItem, specs: readonly BandSpec[]): SourceItem {
  if (!OFFSET_FLAGS.some((flag) => flag in item.properties)) return item;
  const cogs = { ...item, assets: item.assets.filter(({ isJpeg2000, key }) => !isJpeg2000 || /^scl/i.test(key)) };
  if ([...findBands(cogs, specs).values()].some(({ kind }) => kind === 'reflectance')) return cogs;
  const properties = Object.entries(item.properties).filter(([key]) => !OFFSET_FLAGS.includes(key));
  return { ...item, properties: Object.fromEntries(properties) };
}
